#include "core/study/correction.h"

#include <fmt/format.h>
#include <set>

#include "core/base/error.h"
#include "core/evaluation/trajectory_error.h"
#include "core/io/reading.h"
#include "core/mapping/graph/frame_fit.h"
#include "core/preprocess/imitation.h"
#include "core/study/drive_odometry.h"
#include "core/study/result_warnings.h"

namespace loopscope {

namespace {

/// The loops that no query found. An added loop is the user's word, so no robust loss may drop it.
std::vector<LoopEdge> edges_by_hand(const Study& study, const Result& result,
                                    const UserConfig& user_config) {
    const GraphEdits& edits = user_config.graph_edits;
    const ScanKind kind = study.scan_kind();
    std::vector<LoopEdge> edges;
    for (const auto& [id, loop] : user_config.all_added()) {
        if (!study.loop_stages().numbers().holds(id)) continue;
        edges.push_back(
            {.edge = confirmed_edge(id.pair.first, id.pair.second, loop.T_match_query, kind),
             .span = id.span});
        edges.back().edge.is_forced = true;
    }
    for (const auto& [pair, pose] : result.labelled_poses) {
        if (!edits.added.contains(pair))
            edges.push_back({confirmed_edge(pair.first, pair.second, pose, kind)});
    }
    return edges;
}

/// A drive's own loops always go in. Of the others, a query gets one into each session in
/// which it has none yet.
void add_further_loops(const Study& study, const Result& result, bool searches,
                       std::vector<LoopEdge>& edges) {
    const auto in_session = [&](const ScanPair& pair) {
        return std::pair(pair.first, study.database_drive().session_of(pair.second).first);
    };
    std::set<std::pair<int, std::size_t>> closed;
    std::set<LoopId> listed;
    for (const LoopEdge& loop : edges) {
        if (loop.consistency == Consistency::confirmed && loop.span == LoopSpan::to_database)
            closed.insert(in_session(loop.pair()));
        listed.insert(loop.id());
    }
    for (const auto& [pair, is_true] : result.config.user_config.labels) {
        if (!is_true) closed.insert(in_session(pair));
    }
    for (GraphEdge edge : result.confirmed_loops) {
        const auto [pair, span] = study.loop_stages().numbers().own(edge.to, edge.from);
        // A match that a gate turned away stays out.
        const Loop* own = result.loop_of(pair.first);
        if (listed.contains({pair, span})) continue;
        if (span == LoopSpan::to_database && (!searches || (own != nullptr && own->rejection) ||
                                              !closed.insert(in_session(pair)).second))
            continue;
        std::tie(edge.to, edge.from) = pair;
        edges.push_back({.edge = edge, .span = span, .is_further = true});
    }
}

/// Neighbouring fixes share their errors, so they are taken some metres apart.
std::vector<PositionPrior> priors_from_fixes(const Study& study) {
    constexpr double kFixSpacingM = 5;
    constexpr double kBestDeviationM = 0.1;  // The antenna is not quite at the LiDAR.
    if (const Drive& map = *study.drives().front(); map.is_cloud())
        throw InputError(map.name, fmt::format("a merged cloud keeps its own frame. Turn {} off.",
                                               kUseFixes.name));
    const std::string projection = projection_of(study);
    if (projection.empty())
        throw InputError(
            study.drive().name,
            fmt::format("{} needs GNSS fixes. Name a NavSatFix topic with --pose-topic, or a table "
                        "of latitudes and longitudes with --poses.",
                        kUseFixes.name));
    std::vector<PositionPrior> priors;
    int first_vertex = 0;
    for (const Drive* drive : study.drives()) {
        const GroundTruth& fixes = drive->ground_truth;
        for (const int scan : fixes.projection == projection
                                  ? select_keyframes(fixes.poses, kFixSpacingM)
                                  : std::vector<int>())
            priors.push_back({first_vertex + scan, fixes.poses[scan].translation(),
                              std::max(fixes.deviations_m[scan], kBestDeviationM)});
        first_vertex += static_cast<int>(drive->scans.size());
    }
    if (priors.size() < 3)
        throw InputError(
            study.drive().name,
            fmt::format("its fixes span too few metres to tell where north is. Turn {} off.",
                        kUseFixes.name));
    return priors;
}

}  // namespace

std::string projection_of(const Study& study) {
    for (const Drive* drive : study.drives()) {
        if (!drive->ground_truth.projection.empty()) return drive->ground_truth.projection;
    }
    return {};
}

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, Threshold threshold,
                                 const ResolvedConfig& config) {
    const GraphEdits& edits = config.user_config.graph_edits;
    std::vector<LoopEdge> edges = edges_by_hand(study, result, config.user_config);
    for (const Loop& loop : result.loops) {
        if (loop.is_labelled ? !loop.is_true : !loop.is_accepted(threshold)) continue;
        if (edits.added.contains({loop.query, loop.match})) continue;
        const bool is_doubted = !result.has_reference && !result.estimate && !loop.is_true;
        LoopEdge edge{.consistency = loop.consistency ? loop.consistency->outcome
                                     : is_doubted     ? Consistency::ambiguous
                                                      : Consistency::confirmed};
        if (loop.is_confirmed() && loop.consistency && loop.consistency->T_match_query) {
            edge.edge = confirmed_edge(loop.query, loop.match, *loop.consistency->T_match_query,
                                       study.scan_kind());
        } else if (loop.pose) {
            edge.edge = loop_edge(loop.query, loop.match, *loop.pose, loop.fit.has_value());
        } else {
            continue;
        }
        edges.push_back(edge);
    }
    add_further_loops(study, result, config.values[kGraphSearch], edges);
    for (LoopEdge& edge : edges) {
        const auto switched = edits.switches.find(edge.id());
        edge.is_on = switched != edits.switches.end() ? switched->second
                                                      : edge.consistency == Consistency::confirmed;
    }
    return edges;
}

std::vector<LoopEdge> loop_edges(const Study& study, const Result& result, Threshold threshold) {
    return loop_edges(study, result, threshold, result.config);
}

GraphLoops::GraphLoops(const Study& study, const std::vector<LoopEdge>& loops) {
    for (const LoopEdge& loop : loops) {
        if (!loop.is_on) continue;
        if (loop.span == LoopSpan::to_database) {
            found.push_back(loop.edge);
        } else {
            own.push_back(study.loop_stages().numbers().renumbered(loop.edge, loop.span));
        }
    }
}

std::vector<GraphEdge> GraphLoops::joint(const Study& study) const {
    std::vector<GraphEdge> edges = own;
    for (const GraphEdge& edge : found)
        edges.push_back(study.loop_stages().numbers().renumbered(edge));
    return edges;
}

std::vector<GraphEdge> confirmed_edges(const Study& study, const Result& result,
                                       Threshold threshold) {
    return GraphLoops(study, loop_edges(study, result, threshold)).found;
}

bool has_only_reference(const Study& study) {
    return !study.has_map() && study.drive().odometry.empty() &&
           !study.drive().ground_truth.empty();
}

std::shared_ptr<const JointOdometry> odometry_to_correct(const Study& study, Job& job) {
    const auto refusal = [](const Drive& drive, bool is_no_sequence) {
        return InputError(drive.name,
                          is_no_sequence
                              ? "the scans are not a sequence, so there is no odometry to correct."
                              : fmt::format("there is no odometry to correct. Name one with "
                                            "--odometry, or set {}=always.",
                                            kScanOdometry.name));
    };
    for (const Drive* drive : study.drives()) {
        if (study.has_map() ? !can_have_odometry(*drive) : drive->odometry.empty())
            throw refusal(*drive, drive->is_unordered);
    }
    auto odometry = study.loop_stages().odometry(job);
    for (std::size_t i = 0; i < odometry->sessions.size(); ++i) {
        if (odometry->sessions[i].poses.empty()) throw refusal(*study.drives()[i], true);
    }
    return odometry;
}

std::vector<GraphEdge> joint_loops(const Study& study, const GraphLoops& loops) {
    std::vector<GraphEdge> edges = loops.joint(study);
    if (study.has_map() && !study.loop_stages().links(edges).links_any())
        throw InputError(
            study.drive().name,
            fmt::format(
                "no confirmed loop joins it to {}, so the two cannot be put into one frame. The "
                "drives may share no place. If you know one, label a pair there as true.",
                study.database_drive().name));
    return edges;
}

std::vector<Pose> joint_reference(const Study& study) {
    std::vector<Pose> poses;
    for (const Drive* drive : study.drives()) {
        if (drive->ground_truth.empty()) return {};
        poses.insert(poses.end(), drive->ground_truth.poses.begin(),
                     drive->ground_truth.poses.end());
    }
    return poses;
}

void Correction::measure_against(std::vector<Pose> reference_poses) {
    reference = std::move(reference_poses);
    if (reference.empty()) return;
    const auto driven = [&](const std::vector<Pose>& all) {
        return std::vector(all.begin() + cloud_poses, all.end());
    };
    error_before_m = trajectory_error_m(driven(odometry), driven(reference));
    error_after_m = trajectory_error_m(driven(poses), driven(reference));
}

Correction correct_odometry(const Study& study, const GraphLoops& loops,
                            const ParameterValues& settings, Job& job,
                            const std::optional<Drift>& drift) {
    const auto odometry = odometry_to_correct(study, job);
    const std::vector<GraphEdge> edges = loops.joint(study);
    GraphOptions options{settings[kRobustLoss], drift};
    if (settings[kUseFixes]) options.priors = priors_from_fixes(study);
    const auto solution = study.loop_stages().solve(edges, options, job);
    Correction correction{
        .poses = solution->poses,
        .odometry = place_segments({odometry->given_poses(), odometry->uncertain_steps}, edges),
        .problem = solution->problem,
        .cloud_poses = odometry->cloud_poses};
    const SessionLinks links = study.loop_stages().links(edges);
    links.set_apart(correction.odometry);
    correction.apart = warning_of_sessions_apart(study.drives(), links);
    if (correction.apart.empty()) correction.measure_against(joint_reference(study));
    if (settings[kUseFixes]) correction.projection = projection_of(study);
    return correction;
}

MergedScans single_scans_of(const Drive& drive, const ParameterValues& settings) {
    return {drive.scans.size(),
            [source = std::make_shared<ScanSource>(drive),
             single = ParameterValues(settings).set(kImitate, false)](std::size_t scan) {
                return prepare_scan(source->read(scan, single).cloud, single,
                                    source->up(scan, single));
            }};
}

MergedCloud merged_cloud_of(const Study& study, const ParameterValues& settings, Job& job,
                            std::size_t max_points) {
    std::vector<MergedScans> drives;
    for (const Drive* drive : study.drives()) drives.push_back(single_scans_of(*drive, settings));
    // A 2-D LiDAR's far points are as sharp as its near ones, and it has few to spare.
    return {drives, (study.profile().is_flat ? 3 : 1) * study.profile().reach_m, job, max_points};
}

}  // namespace loopscope
