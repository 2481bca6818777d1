#include "core/study/map_quality.h"

#include <fmt/format.h>

#include "core/base/text.h"

namespace loopscope {
namespace {

// A figure is clearly worse if it grew by both the factor and the length.
bool has_grown(double now_m, double earlier_m, double factor, double least_m) {
    return now_m > factor * earlier_m && now_m > earlier_m + least_m;
}

std::string metres_text(const std::optional<double>& length_m) {
    return length_m ? fmt::format("{:.2f} m", *length_m) : "unknown";
}

std::vector<std::string> column_of(const MapMeasures& measures) {
    const PassAgreement& passes = measures.passes;
    const auto if_measured = [&](double length_m) {
        return metres_text(passes.meetings > passes.misfits ? std::optional(length_m)
                                                            : std::nullopt);
    };
    return {metres_text(measures.wall_thickness_m), if_measured(passes.median_m),
            if_measured(passes.max_m), fmt::format("{} of {}", passes.misfits, passes.meetings)};
}

}  // namespace

std::string MapMeasures::worse_than(const MapMeasures& earlier) const {
    std::vector<std::string> changes;
    // One meeting more or less may be a matter of which scans were paired.
    if (passes.misfits > earlier.passes.misfits + (earlier.passes.misfits > 0 ? 1 : 0))
        changes.push_back(fmt::format("passes now meet in {} where their scans do not fit",
                                      counted(passes.misfits, "place")));
    if (has_grown(passes.max_m, earlier.passes.max_m, 1.5, 0.3))
        changes.push_back(fmt::format("passes disagree by up to {:.2f} m, from {:.2f} m",
                                      passes.max_m, earlier.passes.max_m));
    // Two walls that lie metres apart each count as thin, and as one thick wall once they are near.
    const bool passes_closed_in = has_grown(earlier.passes.median_m, passes.median_m, 1.5, 0.3);
    if (!passes_closed_in && wall_thickness_m && earlier.wall_thickness_m &&
        has_grown(*wall_thickness_m, *earlier.wall_thickness_m, 1.15, 0.01))
        changes.push_back(fmt::format("walls are {:.2f} m thick, from {:.2f} m", *wall_thickness_m,
                                      *earlier.wall_thickness_m));
    return join(changes, "; ");
}

std::vector<std::vector<std::string>> MapQuality::table() const {
    std::vector<std::vector<std::string>> rows = {{""},
                                                  {"wall thickness"},
                                                  {"passes apart, median"},
                                                  {"passes apart, max"},
                                                  {"meetings that do not fit"}};
    const auto add = [&](const char* heading, const MapMeasures& measures) {
        rows[0].emplace_back(heading);
        const std::vector<std::string> column = column_of(measures);
        for (std::size_t i = 0; i < column.size(); ++i) rows[i + 1].push_back(column[i]);
    };
    if (before) add("odometry", *before);
    add(before ? "corrected" : "reference", after);
    return rows;
}

MapQuality measure_map(const Study& study, const ResolvedConfig& config,
                       const std::vector<LoopEdge>& loops, const Correction& correction,
                       const MergedCloud& cloud, Job& job) {
    const LoopStages& stages = study.loop_stages();
    const bool is_corrected = !correction.poses.empty();
    const std::vector<Pose>& poses =
        is_corrected ? correction.poses : study.drive().ground_truth.poses;
    const auto odometry =
        is_corrected ? stages.odometry(job)
                     : std::make_shared<const JointOdometry>(std::vector{ScanOdometry{poses}});
    std::vector<GraphEdge> suspects;
    std::vector<GraphEdge> confirmed;
    for (const LoopEdge& loop : loops) {
        const GraphEdge edge = stages.numbers().renumbered(loop.edge, loop.span);
        if (edge.is_confirmed && !edge.is_forced) {
            confirmed.push_back(edge);
        } else if (loop.is_on && is_corrected) {
            suspects.push_back(edge);
        }
    }
    const ParameterValues protocol = stages.finder_for(config).values;
    std::vector<Meeting> meetings;
    stages.with_registrar(config, job, [&](PairRegistrar& registrar) {
        meetings = register_meetings(*odometry, poses, suspects, confirmed,
                                     {protocol[kSpacing], protocol[kExclude], protocol[kRadius]},
                                     study.profile().view_deg, registrar, job);
    });
    const auto measure = [&](const std::vector<Pose>& trajectory) {
        return MapMeasures{
            LaidOutCloud(cloud, trajectory, stages.links({}), correction.cloud_poses,
                         protocol[kExclude])
                .wall_thickness_m(job),
            measure_passes(meetings, trajectory, protocol[kRadius], study.scan_kind())};
    };
    job.report({"Measuring the walls"});
    MapQuality quality{.after = measure(poses)};
    if (!is_corrected) return quality;
    // Scans that the loops brought together wrongly did not meet before.
    std::erase_if(meetings, [&](const Meeting& one) {
        const Eigen::Vector3d apart = correction.odometry[one.query].translation() -
                                      correction.odometry[one.match].translation();
        return !one.T_match_query && apart.norm() > protocol[kRadius];
    });
    quality.before = measure(correction.odometry);
    return quality;
}

std::string name_of_joint_scan(const SessionLinks& sessions, int scan) {
    const int session = sessions.session_of(scan);
    return fmt::format("scan {}{}", scan - sessions.starts[session],
                       sessions.size() > 1 ? fmt::format(" of session {}", session + 1) : "");
}

}  // namespace loopscope
