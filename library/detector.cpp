#include <loopscope/detector.h>

#include <cstring>

#include "core/base/error.h"
#include "core/detector/online_detector.h"
#include "core/geometry/valid_points.h"
#include "library/results.h"

namespace loopscope {
namespace {

Cloud to_cloud(const std::vector<Detector::Point>& scan) {
    Cloud cloud;
    cloud.reserve(scan.size());
    for (const auto& [x, y, z, intensity] : scan) cloud.push_back({x, y, z, intensity});
    return cloud;
}

Pose checked_pose(const Detector::Pose& rows) {
    const std::optional<Pose> pose = pose_from_rows(rows);
    if (pose && pose->translation().allFinite()) return *pose;
    throw UsageError(
        "The odometry is not a rotation and a translation. Give its 3×4 matrix row by row.");
}

std::optional<Detector::Loop> to_public(const std::optional<Loop>& loop) {
    if (!loop) return std::nullopt;
    Detector::Loop found{loop->query, loop->match, loop->distance};
    if (!loop->pose) return found;
    found.T_match_query = to_rows(loop->pose->T_match_query);
    found.has_translation = loop->pose->has_translation;
    return found;
}

std::vector<Detector::Loop> to_public(const std::vector<Loop>& loops) {
    std::vector<Detector::Loop> found;
    for (const Loop& loop : loops) found.push_back(*to_public(loop));
    return found;
}

}  // namespace

struct Detector::State : OnlineDetector {
    using OnlineDetector::OnlineDetector;

    template <typename Work>
    auto within_limit(const Work& work) const {
        if (threads == 0) return work();
        std::optional<decltype(work())> result;
        with_threads(threads, [&] { result.emplace(work()); });
        return std::move(*result);
    }

    static std::vector<Candidate> wrap(std::vector<CandidateReport> reports) {
        std::vector<Candidate> candidates;
        for (CandidateReport& report : reports)
            candidates.push_back(
                Candidate(std::make_shared<const Candidate::Data>(std::move(report))));
        return candidates;
    }

    int threads = 0;
};

struct Detector::Scan::Data {
    std::shared_ptr<const Cloud> cloud;
    std::optional<std::int64_t> stamp_ns;
};

Detector::Scan::Scan(const void* x, std::size_t points, std::size_t stride_bytes,
                     const void* intensity) {
    constexpr std::size_t kPlaceBytes = 3 * sizeof(float);
    if (points > 0 && (x == nullptr || stride_bytes < kPlaceBytes))
        throw UsageError(
            "A scan needs a pointer to its points, and a stride of at least 12 bytes.");
    check_point_count(points, "the scan");
    Cloud cloud(points);
    for (std::size_t i = 0; i < points; ++i) {
        std::array<float, 4> values{};
        std::memcpy(values.data(), static_cast<const char*>(x) + i * stride_bytes, kPlaceBytes);
        if (intensity != nullptr)
            std::memcpy(&values[3], static_cast<const char*>(intensity) + i * stride_bytes,
                        sizeof(float));
        cloud[i] = {values[0], values[1], values[2], values[3]};
    }
    data_ = std::make_shared<Data>(std::make_shared<const Cloud>(std::move(cloud)));
}

Detector::Scan& Detector::Scan::set_stamp_ns(std::int64_t stamp_ns) {
    data_ = std::make_shared<Data>(data_->cloud, stamp_ns);  // A copy of this scan keeps its own.
    return *this;
}

const char* Detector::version() {
    return LOOPSCOPE_VERSION;
}

Detector::Detector(std::in_place_t /*tag*/, std::unique_ptr<State> state)
    : state_(std::move(state)) {}

Detector Detector::from_parameters(const std::string& text, const std::string& folder) {
    return {std::in_place, std::make_unique<State>(parse_online_config(text, folder))};
}

Detector::Detector(const std::string& parameter_file)
    : state_(std::make_unique<State>(parameter_file)) {}

Detector::~Detector() = default;
Detector::Detector(Detector&&) noexcept = default;
Detector& Detector::operator=(Detector&&) noexcept = default;

std::optional<Detector::Loop> Detector::add(const std::vector<Point>& scan,
                                            const Pose& T_odometry_sensor) {
    return to_public(state_->within_limit(
        [&] { return state_->add(to_cloud(scan), checked_pose(T_odometry_sensor)); }));
}

std::optional<Detector::Loop> Detector::locate(const std::vector<Point>& scan,
                                               const Pose& T_odometry_sensor) {
    return to_public(state_->within_limit(
        [&] { return state_->locate(to_cloud(scan), checked_pose(T_odometry_sensor)); }));
}

std::vector<Detector::Loop> Detector::take_late_loops() {
    return to_public(state_->take_late_loops());
}

std::vector<Detector::Loop> Detector::take_late_locations() {
    return to_public(state_->take_late_locations());
}

std::vector<Detector::Candidate> Detector::add_scan(const Scan& scan,
                                                    const Pose& T_odometry_sensor) {
    return State::wrap(state_->within_limit([&] {
        state_->add(*scan.data_->cloud, checked_pose(T_odometry_sensor), scan.data_->stamp_ns);
        return state_->take_news(OnlineDetector::Role::added);
    }));
}

std::vector<Detector::Candidate> Detector::locate_scan(const Scan& scan,
                                                       const Pose& T_odometry_sensor) {
    return State::wrap(state_->within_limit([&] {
        state_->locate(*scan.data_->cloud, checked_pose(T_odometry_sensor), scan.data_->stamp_ns);
        return state_->take_news(OnlineDetector::Role::located);
    }));
}

std::vector<Detector::Candidate> Detector::candidates() const {
    return State::wrap(state_->candidates());
}

void Detector::start_session() {
    state_->start_session();
}

std::shared_ptr<Detector::Trajectory::Data> Detector::unsolved_graph() const {
    return std::make_shared<Trajectory::Data>(state_->graph());
}

void Detector::set_threads(int threads) {
    if (threads < 0)
        throw UsageError("The number of threads cannot be negative. Give 0 for all cores.");
    state_->threads = std::min(threads, 1024);
}

std::optional<Detector::Pose> Detector::keyframe_pose(std::int64_t scan) const {
    const std::optional<loopscope::Pose> pose = state_->keyframe_pose(scan);
    return pose ? std::optional(to_rows(*pose)) : std::nullopt;
}

std::size_t Detector::keyframes() const {
    return state_->keyframes();
}

void Detector::save_map(const std::string& file) const {
    state_->save_map(file);
}

void Detector::load_map(const std::string& file) {
    with_threads(state_->threads, [&] { state_->load_map(file); });
}

}  // namespace loopscope
