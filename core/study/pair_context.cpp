#include "core/study/pair_context.h"

#include "core/preprocess/voxels.h"

namespace loopscope {
namespace {

// The lengths are shares of the sensor's reach.
constexpr double kSubmapTravelShare = 0.4;
constexpr double kContextMapShare = 1.5;
constexpr double kContextVoxelShare = 0.005;

constexpr std::size_t kSubmapScans = 12;
constexpr std::size_t kContextMapScans = 24;

/// The scans that the odometry ties to this one, over so much travel on either side.
std::vector<int> pass_through(const JointOdometry& odometry, int scan, double travel_m) {
    const auto is_lost_before = [&](int later) {
        return later <= odometry.cloud_poses ||
               std::ranges::any_of(odometry.uncertain_steps, [&](const UncertainStep& step) {
                   return step.scan == later && step.fault == StepFault::lost;
               });
    };
    std::vector<int> scans;
    for (const int way : {-1, 1}) {
        double gone_m = 0;
        for (int next = scan + way; next >= 0 && next < std::ssize(odometry.poses); next += way) {
            gone_m +=
                (odometry.poses[next].translation() - odometry.poses[next - way].translation())
                    .norm();
            if (gone_m > travel_m || is_lost_before(std::max(next, next - way))) break;
            scans.push_back(next);
        }
    }
    return scans;
}

/// The structure of at most `count` of these joint scans, in the frame of the scan `own`.
Cloud structure_round(const Study& study, const ParameterValues& settings,
                      const std::vector<Pose>& poses, int own, const std::vector<int>& scans,
                      std::size_t count, const Job& job) {
    const int first_query = study.loop_stages().numbers().first_query;
    const MergedScans of_queries = single_scans_of(study.drive(), settings);
    const MergedScans of_database = single_scans_of(study.database_drive(), settings);
    Cloud points;
    for (std::size_t i = 0; i < scans.size(); i += (scans.size() + count - 1) / count) {
        job.throw_if_cancelled();
        try {
            const PreparedScan scan = scans[i] < first_query
                                          ? of_database.prepare(scans[i])
                                          : of_queries.prepare(scans[i] - first_query);
            std::ranges::copy(
                transformed(above_ground(scan),
                            poses[own].inverse() * poses[scans[i]] * scan.T_level_sensor.inverse()),
                std::back_inserter(points));
        } catch (const InputError&) {
            continue;  // The run has warned of the scans that cannot be read.
        }
    }
    return voxel_filter(points, kContextVoxelShare * study.profile().reach_m);
}

}  // namespace

PairContext context_of_pair(const Study& study, const Result& result, Threshold threshold,
                            const ResolvedConfig& config, const ScanPair& pair, Job& job) {
    const LoopStages& stages = study.loop_stages();
    const auto odometry = stages.odometry(job);
    if (odometry->poses.empty()) return {};
    const auto [query, match] = stages.numbers().joint({pair});
    const ParameterValues& settings = config.values;
    const double reach_m = study.profile().reach_m;
    const auto submap_of = [&](int scan) {
        return structure_round(study, settings, odometry->poses, scan,
                               pass_through(*odometry, scan, kSubmapTravelShare * reach_m),
                               kSubmapScans, job);
    };
    PairContext context{submap_of(query), submap_of(match)};
    if (!study.has_map())
        context.by_odometry = odometry->poses[match].inverse() * odometry->poses[query];

    const GraphLoops loops(study, loop_edges(study, result, threshold, config));
    const SessionLinks links = stages.links(loops.joint(study));
    if (has_only_reference(study) ||
        links.groups[links.session_of(query)] != links.groups[links.session_of(match)])
        return context;
    const std::vector<Pose> poses =
        correct_odometry(study, loops, settings, job, result.drift).poses;
    context.by_corrected_trajectory = poses[match].inverse() * poses[query];
    // The query's own pass is left out, or the query would seem to fit wherever it lies now.
    const std::vector<int> own_pass =
        pass_through(*odometry, query, 2 * kContextMapShare * reach_m);
    std::vector<int> nearby;
    for (int scan = 0; scan < std::ssize(poses); ++scan) {
        if (scan != query &&
            (poses[scan].translation() - poses[match].translation()).norm() <=
                kContextMapShare * reach_m &&
            std::ranges::count(own_pass, scan) == 0)
            nearby.push_back(scan);
    }
    context.map = structure_round(study, settings, poses, match, nearby, kContextMapScans, job);
    return context;
}

}  // namespace loopscope
