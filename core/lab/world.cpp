#include "core/lab/world.h"

#include <algorithm>

#include "core/lab/disturb.h"
#include "core/simulation/drive_writer.h"
#include "core/simulation/sample.h"

namespace loopscope::lab {
namespace {

constexpr double kWallHeightM = 5;
constexpr double kPoleHeightM = 6;
constexpr double kSketchReachM = 30;
constexpr int kSampledScans = 12;

std::unique_ptr<Simulator> simulate_town() {
    const Scene scene = sample_scene();
    return std::make_unique<Simulator>(scene, scene.drive(""), scene.sensor(""));
}

Mesh mesh_of(const Sketch& sketch) {
    constexpr double kEdgeM = 200;
    Mesh mesh;
    mesh.add_quad({-kEdgeM, -kEdgeM, 0}, {kEdgeM, -kEdgeM, 0}, {kEdgeM, kEdgeM, 0},
                  {-kEdgeM, kEdgeM, 0}, 0.2F);
    for (const auto& [x0, y0, x1, y1] : sketch.walls)
        mesh.add_quad({x0, y0, 0}, {x1, y1, 0}, {x1, y1, kWallHeightM}, {x0, y0, kWallHeightM},
                      0.6F);
    for (const auto& [x, y] : sketch.poles)
        mesh.add_cylinder(Pose::Identity(), {x, y, 0}, 0.3, kPoleHeightM, 0.8F);
    return mesh;
}

/// Returns null unless the drive is read just as it was written.
std::unique_ptr<Simulator> simulator_behind(const Drive& drive) {
    if (!drive.simulated || !drive.recording || !drive.reading.entries().empty()) return nullptr;
    auto simulator = simulator_of(drive.recording->folder);
    return simulator && simulator->poses().size() == drive.scans.size() ? std::move(simulator)
                                                                        : nullptr;
}

}  // namespace

World::World() : simulator_(simulate_town()), path_(simulator_->poses()) {
    measure();
}

World::World(const Sketch& sketch)
    : simulator_(std::make_unique<Simulator>(mesh_of(sketch), sample_scene().sensor(""))),
      path_(simulator_->poses()) {
    // Fixed, so that the pictures keep their scale while the sketch grows.
    profile_ = {.points = 20'000,
                .has_ground = true,
                .sensor_height_m = simulator_->sensor().height_m,
                .reach_m = kSketchReachM,
                .ring_gap_m = 1,
                .top_intensity = 1};
}

World::World(std::shared_ptr<Study> study)
    : simulator_(simulator_behind(study->drive())),
      study_(std::move(study)),
      source_(std::make_unique<ScanSource>(study_->drive())),
      path_(study_->drive().path()) {}

void World::measure() {
    std::vector<ScanMeasures> measures;
    for (int i = 0; i < kSampledScans; ++i)
        measures.push_back(measure_scan(simulator_->scan(i * scans() / kSampledScans), true));
    profile_ = make_profile(measures);
}

ResolvedConfig World::resolve(const UserConfig& user_config) const {
    return study_ ? study_->resolve(user_config) : ResolvedConfig(user_config, {profile_});
}

bool World::casts(const ResolvedConfig& config) const {
    return simulator_ && !(source_ && source_->imitates(config.values));
}

Cloud World::recorded(int scan, int beams, const ResolvedConfig& config) const {
    const auto stored = read_.find_or_make(
        {scan, config.key(Stage::read)}, [&] { return source_->read(scan, config.values).cloud; });
    return beams > 0 ? with_beams(*stored, beams) : *stored;
}

std::shared_ptr<const PreparedScan> World::seen(int scan, const ParameterValues& values,
                                                const ResolvedConfig& config,
                                                double ahead_deg) const {
    const Pose T_first_second = second_pose(values, ahead_deg);
    const int beams = values[kBeams] > 0 ? std::max(values[kBeams], 2) : 0;
    Cloud cloud = degraded(
        casts(config) ? simulator_->scan_from(scan, T_first_second,
                                              beams > 0 ? beams : simulator_->sensor().beams)
                      : transformed(recorded(scan, beams, config), T_first_second.inverse()),
        values, ahead_deg);
    if (cloud.empty()) return nullptr;
    const Eigen::Vector3d up =
        source_ ? source_->up(scan, config.values) : Eigen::Vector3d::UnitZ();
    // A scan that is not moved is prepared exactly as in a run, and so gives the run's figures.
    const bool is_moved = !casts(config) && !T_first_second.isApprox(Pose::Identity());
    return std::make_shared<const PreparedScan>(
        prepare_scan(std::move(cloud), config.values, T_first_second.linear().transpose() * up,
                     is_moved ? std::optional(T_first_second.inverse()) : std::nullopt));
}

std::vector<int> World::other_places(int scan, const ResolvedConfig& config) const {
    std::vector<int> others;
    for (int i = 0; i < kSampledScans; ++i) {
        const int other = (2 * i + 1) * scans() / (2 * kSampledScans);
        if (place_distance_m(path_[scan], path_[other], config.values) > 3 * config.values[kRadius])
            others.push_back(other);
    }
    return others;
}

ModelPointer World::model(const ResolvedConfig& config, Job& job) const {
    if (!config.needs_model()) return nullptr;
    // A few scans are enough to compare one pair, and keep the wait short.
    const int count = std::min(scans(), kSampledScans);
    const auto scan = [&](std::size_t i) {
        return seen(static_cast<int>(i) * scans() / count, {}, config);
    };
    return *models_.find_or_make(config.key(Stage::describe), [&] {
        return make_model(config, {"the lab", static_cast<std::size_t>(count), scan}, job);
    });
}

}  // namespace loopscope::lab
