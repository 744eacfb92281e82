// Records how ns-3's Gauss-Markov model, random walk and OnOffApplication behave, as quantiles that
// kernel/scenario/ns3_test.go holds our models against. From the project's root:
//
//   g++ -std=c++17 -O1 benchmarks/ns3/models.cc -o bin/models \
//       -lns3-applications -lns3-internet -lns3-mobility -lns3-network -lns3-core
//   bin/models > kernel/scenario/testdata/ns3-models.csv
//
// A case is written in sweep's keys. An attribute whose key it leaves out keeps ns-3's default.

#include <ns3/core-module.h>
#include <ns3/inet-socket-address.h>
#include <ns3/internet-stack-helper.h>
#include <ns3/mobility-module.h>
#include <ns3/on-off-helper.h>

#include <algorithm>
#include <cstdio>
#include <map>
#include <sstream>

using namespace ns3;

const int samples = 4000; // nodes or flows in a case

const std::string gaussMarkov = "mobility.model=gauss-markov-ns3 ";
const std::string walk = "mobility.model=random-walk ";
const std::string onOff = "traffic.model=on-off ";
const std::string drones = gaussMarkov +
    "mobility.alpha=0.85 mobility.min_speed=20 mobility.max_speed=60 "
    "mobility.normal_direction_variance=0.2 mobility.normal_direction_bound=0.4 ";

const std::string cases[] = {
    drones + "width=1000 height=600 depth=200 mobility.update_interval=0.5 mobility.mean_pitch_min=0.05 "
             "mobility.mean_pitch_max=0.05 mobility.normal_velocity_variance=0 mobility.normal_velocity_bound=0 "
             "mobility.normal_pitch_variance=0.02 mobility.normal_pitch_bound=0.04",
    drones + "width=300 height=200 depth=0 mobility.normal_velocity_variance=25 mobility.normal_velocity_bound=6",
    drones + "width=500 height=500 depth=30 mobility.update_interval=2", // a step can cross the whole depth
    gaussMarkov + "width=100 height=100 depth=50 mobility.alpha=0.5 mobility.min_speed=0 mobility.max_speed=3", // speeds below 0
    gaussMarkov + "width=300 height=200 depth=100 mobility.alpha=1 mobility.min_speed=5 mobility.max_speed=15 "
                  "mobility.mean_direction_min=0 mobility.mean_direction_max=1 mobility.mean_pitch_min=0 mobility.mean_pitch_max=0.5",
    walk + "width=20 height=10 depth=0 mobility.min_speed=2 mobility.max_speed=4",
    walk + "width=300 height=200 depth=50 mobility.min_speed=1 mobility.max_speed=20 mobility.walk_distance=150",
    walk + "width=100 height=60 depth=0 mobility.min_speed=5 mobility.max_speed=30 mobility.walk_mode=time mobility.walk_time=4",
    walk + "width=200 height=200 depth=0 mobility.min_speed=5 mobility.max_speed=10 mobility.walk_mode=time "
           "mobility.walk_direction_min=0 mobility.walk_direction_max=2",
    onOff + "traffic.rate=4",
    onOff + "traffic.rate=4 traffic.on_time=1 traffic.off_time=0",
    onOff + "traffic.rate=2.5 traffic.on_time=0.7 traffic.off_time=1.3",
    onOff + "traffic.rate=5 traffic.on_time=0.3 traffic.off_time=2 traffic.on_distribution=exponential traffic.off_distribution=exponential",
    onOff + "traffic.rate=2 traffic.on_time=1.2 traffic.off_time=0.8 traffic.off_distribution=exponential",
};

// Settings holds the keys of one case, without the name of their table.
struct Settings {
    std::map<std::string, std::string> values;

    explicit Settings(const std::string& text) {
        std::istringstream words(text);
        for (std::string word; words >> word;) {
            size_t equals = word.find('=');
            std::string key = word.substr(0, equals);
            values[key.substr(key.find('.') + 1)] = word.substr(equals + 1);
        }
    }
    bool has(const std::string& key) const { return values.count(key) > 0; }
    std::string text(const std::string& key) const { return has(key) ? values.at(key) : ""; }
    double number(const std::string& key) const { return std::stod(values.at(key)); }
};

using Measured = std::map<std::string, std::vector<double>>;

StringValue uniform(const std::string& low, const std::string& high) {
    return StringValue("ns3::UniformRandomVariable[Min=" + low + "|Max=" + high + "]");
}

ObjectFactory gaussMarkovOf(const Settings& s) {
    ObjectFactory model("ns3::GaussMarkovMobilityModel");
    model.Set("Bounds", BoxValue(Box(0, s.number("width"), 0, s.number("height"), 0, s.number("depth"))));
    model.Set("Alpha", DoubleValue(s.number("alpha")));
    model.Set("MeanVelocity", uniform(s.text("min_speed"), s.text("max_speed")));
    if (s.has("update_interval")) model.Set("TimeStep", TimeValue(Seconds(s.number("update_interval"))));
    for (std::string name : {"Velocity", "Direction", "Pitch"}) {
        std::string key = name;
        key[0] = std::tolower(key[0]);
        if (s.has("mean_" + key + "_min")) {
            model.Set("Mean" + name, uniform(s.text("mean_" + key + "_min"), s.text("mean_" + key + "_max")));
        }
        if (s.has("normal_" + key + "_variance")) {
            model.Set("Normal" + name, StringValue("ns3::NormalRandomVariable[Mean=0|Variance=" +
                s.text("normal_" + key + "_variance") + "|Bound=" + s.text("normal_" + key + "_bound") + "]"));
        }
    }
    if (s.number("depth") == 0) model.Set("NormalPitch", StringValue("ns3::NormalRandomVariable[Mean=0|Variance=0|Bound=0]"));
    return model;
}

ObjectFactory walkOf(const Settings& s) {
    ObjectFactory model("ns3::RandomWalk2dMobilityModel");
    model.Set("Bounds", RectangleValue(Rectangle(0, s.number("width"), 0, s.number("height"))));
    model.Set("Speed", uniform(s.text("min_speed"), s.text("max_speed")));
    if (s.text("walk_mode") == "time") model.Set("Mode", StringValue("Time"));
    if (s.has("walk_time")) model.Set("Time", TimeValue(Seconds(s.number("walk_time"))));
    if (s.has("walk_distance")) model.Set("Distance", DoubleValue(s.number("walk_distance")));
    if (s.has("walk_direction_min")) model.Set("Direction", uniform(s.text("walk_direction_min"), s.text("walk_direction_max")));
    return model;
}

void runUntil(double seconds) {
    Simulator::Stop(Seconds(seconds) - Simulator::Now());
    Simulator::Run();
}

// Each node is looked at just after 60 s, in the middle of a step, and just after 62 s.
Measured measureMovement(const Settings& s, ObjectFactory factory) {
    auto random = CreateObject<UniformRandomVariable>();
    std::vector<Ptr<MobilityModel>> nodes;
    std::vector<Vector> starts, velocities;
    for (int i = 0; i < samples; i++) {
        double x = random->GetValue(0, s.number("width"));
        double y = random->GetValue(0, s.number("height"));
        starts.emplace_back(x, y, random->GetValue(0, s.number("depth")));
        nodes.push_back(factory.Create<MobilityModel>());
        nodes.back()->SetPosition(starts.back());
    }
    Measured measured;
    runUntil(60.000001);
    for (int i = 0; i < samples; i++) {
        Vector at = nodes[i]->GetPosition(), velocity = nodes[i]->GetVelocity();
        velocities.push_back(velocity);
        measured["x"].push_back(at.x);
        measured["y"].push_back(at.y);
        measured["z"].push_back(at.z);
        measured["displacement"].push_back(CalculateDistance(at, starts[i]));
        measured["speed"].push_back(velocity.GetLength());
        measured["climb"].push_back(velocity.z);
    }
    runUntil(61.75);
    for (auto& node : nodes) measured["later z"].push_back(node->GetPosition().z);
    runUntil(62.000001);
    for (int i = 0; i < samples; i++) {
        Vector a = velocities[i], b = nodes[i]->GetVelocity();
        measured["turn"].push_back(std::abs(std::atan2(a.x * b.y - a.y * b.x, a.x * b.x + a.y * b.y)));
    }
    return measured;
}

StringValue period(const Settings& s, const std::string& which) {
    std::string mean = s.text(which + "_time");
    if (s.text(which + "_distribution") == "exponential") return StringValue("ns3::ExponentialRandomVariable[Mean=" + mean + "]");
    return StringValue("ns3::ConstantRandomVariable[Constant=" + mean + "]");
}

void noteTime(std::vector<double>* times, Ptr<const Packet>) { times->push_back(Simulator::Now().GetSeconds()); }

// Each source starts at 0, and sends its first 12 packets.
Measured measureTraffic(const Settings& s) {
    const int packetSize = 1250, packets = 12; // large, as ns-3 rounds what is left of a period to whole bits
    Ptr<Node> node = CreateObject<Node>();
    InternetStackHelper().Install(node);
    OnOffHelper helper("ns3::UdpSocketFactory", InetSocketAddress(Ipv4Address::GetLoopback(), 9));
    helper.SetAttribute("PacketSize", UintegerValue(packetSize));
    helper.SetAttribute("MaxBytes", UintegerValue(packets * packetSize));
    helper.SetAttribute("DataRate", DataRateValue(DataRate(s.number("rate") * packetSize * 8)));
    if (s.has("on_time")) helper.SetAttribute("OnTime", period(s, "on"));
    if (s.has("off_time")) helper.SetAttribute("OffTime", period(s, "off"));
    std::vector<std::vector<double>> times(samples);
    for (auto& ofSource : times) helper.Install(node).Get(0)->TraceConnectWithoutContext("Tx", MakeBoundCallback(noteTime, &ofSource));
    runUntil(200);
    Measured measured;
    for (auto& ofSource : times) {
        measured["first"].push_back(ofSource.at(0));
        measured["fourth"].push_back(ofSource.at(3));
        measured["twelfth"].push_back(ofSource.at(11));
        measured["gap"].push_back(ofSource.at(11) - ofSource.at(10));
    }
    return measured;
}

int main() {
    const int percents[] = {2, 10, 25, 50, 75, 90, 98};
    std::printf("settings,quantity");
    for (int percent : percents) std::printf(",%d", percent);
    std::printf("\n");
    for (const std::string& text : cases) {
        Settings s(text);
        Measured measured = s.text("model") == "on-off" ? measureTraffic(s)
            : measureMovement(s, s.text("model") == "random-walk" ? walkOf(s) : gaussMarkovOf(s));
        Simulator::Destroy();
        const char* settings = text.c_str(); // only in the first row of a case
        for (auto& [quantity, values] : measured) {
            std::sort(values.begin(), values.end());
            std::printf("%s,%s", settings, quantity.c_str());
            for (int percent : percents) std::printf(",%.4f", values[samples * percent / 100]);
            std::printf("\n");
            settings = "";
        }
    }
}
