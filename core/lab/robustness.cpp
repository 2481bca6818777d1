#include "core/lab/robustness.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/error.h"
#include "core/base/random.h"
#include "core/base/text.h"
#include "core/lab/world.h"
#include "core/project/placement.h"
#include "core/study/judge.h"

namespace loopscope::lab {
namespace {

ParameterValues disturbed_by(const Disturbance& disturbance, double value, int scan) {
    ParameterValues values;
    if (disturbance.sways) {
        const double direction = Random(1, scan).uniform(0, 2 * kPi);
        values.set(kRoll, value * std::cos(direction)).set(kPitch, value * std::sin(direction));
    } else {
        set_number(values, *disturbance.parameter, value);
    }
    // A radar or a mast usually stands behind the sensor.
    return values.set(kBlockedAt, 180.0);
}

std::optional<double> pose_success_of(const Result& result) {
    const auto count = [&](const auto& holds) {
        return static_cast<double>(std::ranges::count_if(
            result.loops, [&](const Loop& loop) { return loop.is_true && holds(loop); }));
    };
    if (count([](const Loop& loop) { return loop.pose.has_value(); }) == 0) return std::nullopt;
    return count([](const Loop& loop) { return loop.has_right_pose(); }) /
           count([](const Loop&) { return true; });
}

/// The stages of a run from `describe` on, with the queries as the world's second sensor sees them.
Result run_disturbed(Study& study, const World& world, const Result& plain,
                     const Disturbance& disturbance, double value, Job& job) {
    const ResolvedConfig& config = plain.config;
    const double ahead_deg = heading_of_travel_deg(study.drive().path());
    StageContext context = study.retrieval().context_for(config, plain.model, job);
    Shortlists lists = *study.retrieval().shortlists(context);
    context.disk = nullptr;
    context.disturbed_query = [&](int scan) {
        return world.seen(scan, disturbed_by(disturbance, value, scan), config, ahead_deg);
    };

    const std::vector<int>& queries = lists.schedule.queries;
    job.for_each(fmt::format("{} {}", disturbance.quantity.title(), value), queries.size(),
                 [&](std::size_t i) {
                     if (!lists.queries[i]->descriptor) return;
                     const auto scan = context.disturbed_query(queries[i]);
                     lists.queries[i] = std::make_shared<const DescribedScan>(
                         scan ? DescribedScan{context.pipeline.method().describe(*scan, nullptr),
                                              "", scan->T_level_sensor}
                              : DescribedScan{});
                 });
    search_index(context, lists);
    const Rankings rankings = run_rank(context, lists, run_compare(context, lists));
    PoseEstimates poses = run_pose(context, lists, rankings);
    if (config.values[kRefine]) poses = run_refine(context, lists, rankings, poses);

    // The poses are those of the disturbed sensor, and the reference is of the real one.
    for (std::size_t i = 0; i < queries.size(); ++i) {
        if (auto& pose = poses.of_query[i])
            pose->T_match_query =
                pose->T_match_query *
                second_pose(disturbed_by(disturbance, value, queries[i]), ahead_deg).inverse();
    }
    return judge(study, config, lists, rankings, {&poses, plain.estimate, plain.odometry});
}

}  // namespace

const std::vector<Disturbance>& all_disturbances() {
    static const std::vector<Disturbance> kAll = {
        {"yaw_deg", {"yaw", "°"}, &kYaw, {0, 20, 45, 90, 135, 180}},
        {"y_m", {"lateral offset", "m"}, &kY, {0, 1, 2, 4, 6, 8}},
        {"pitch_deg", {"pitch", "°"}, &kPitch, {0, 2, 5, 10, 15}},
        {"roll_deg", {"roll", "°"}, &kRoll, {0, 2, 5, 10, 15}},
        {"sway_deg", {"sway in pitch and roll", "°"}, &kPitch, {0, 2, 5, 10, 15}, true},
        {"beams", {"beams", ""}, &kBeams, {64, 32, 16, 8, 4}},
        {"view_deg", {"field of view", "°"}, &kView, {360, 270, 180, 120, 70}},
        {"range_m", {"range", "m"}, &kReach, {120, 60, 40, 25, 15}},
        {"noise_m", {"range noise", "m"}, &kNoise, {0, 0.1, 0.2, 0.5, 1}},
        {"dropout", {"dropout", "%"}, &kDropout, {0, 25, 50, 75, 90}},
        {"blocked_deg", {"blocked sector", "°"}, &kBlocked, {0, 30, 70, 120, 180}},
    };
    return kAll;
}

const Disturbance& find_disturbance(std::string_view name) {
    std::vector<std::string> names;
    for (const Disturbance& disturbance : all_disturbances()) {
        if (disturbance.name == lower_case(trim(name))) return disturbance;
        names.push_back(disturbance.name);
    }
    throw UsageError(fmt::format("There is no disturbance {}.{} The disturbances are: {}.",
                                 excerpt(name), suggestion(name, names), join(names)));
}

double heading_of_travel_deg(const std::vector<Pose>& path) {
    Eigen::Vector3d sum = Eigen::Vector3d::Zero();
    for (std::size_t i = 1; i < path.size(); ++i)
        sum += (path[i - 1].inverse() * path[i]).translation().normalized();
    return 90 * std::round(to_degrees(std::atan2(sum.y(), sum.x())) / 90);
}

RobustnessCurve measure_robustness(const std::shared_ptr<Study>& study,
                                   const UserConfig& user_config, const Disturbance& disturbance,
                                   const std::vector<double>& steps, Job& job) {
    for (const double step : steps) disturbance.parameter->checked(step);
    const ResolvedConfig config = study->resolve(user_config);
    if (config.method->read_results != nullptr || config.is_audit())
        throw UsageError(
            "Results that were computed elsewhere cannot be disturbed. Choose a method that reads "
            "the scans.");
    const Result plain = study->run_for_scores(config, job);
    if (!plain.has_poses() || plain.metrics.revisits == 0)
        throw InputError(
            study->drive().name,
            "no revisit is known, so there is no recall to measure. Give a drive that returns to a "
            "place, with its ground truth (--poses) or an odometry (--odometry).");

    const World world(study);
    RobustnessCurve curve{raw_threshold_of(plain, threshold_of(plain))};
    for (const double step : steps) {
        const Result result = run_disturbed(*study, world, plain, disturbance, step, job);
        curve.points.push_back({step, result.metrics.recall_at_n.front(),
                                result.metrics.at(curve.threshold), pose_success_of(result)});
    }
    return curve;
}

std::vector<std::string> robustness_caveats(const std::shared_ptr<Study>& study,
                                            const UserConfig& user_config,
                                            const Disturbance& disturbance) {
    const ResolvedConfig config = study->resolve(user_config);
    const ParameterSpec* changed = disturbance.parameter;
    std::vector<std::string> caveats;
    if (ScanSource(study->drive()).imitates(config.values))
        caveats.push_back(
            fmt::format("{} accumulates a submap, and it is the submap that is disturbed.",
                        config.method->title));
    if (World(study).casts(config)) return caveats;
    if (study->drive().has_images() &&
        (changed == &kBeams || changed == &kPitch || changed == &kRoll))
        caveats.emplace_back(
            "These scans are BEV images with no real heights, so this sweep says little about a "
            "real sensor.");
    else if (changed == &kBeams)
        caveats.emplace_back(
            "A recorded scan can only lose beams. Asking for more than its own changes little.");
    if (changed == &kY || changed == &kPitch || changed == &kRoll)
        caveats.emplace_back(
            "The recorded points are moved, but a real sensor there would also see other surfaces, "
            "so expect less.");
    return caveats;
}

}  // namespace loopscope::lab
