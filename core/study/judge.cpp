#include "core/study/judge.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/study/reference_warnings.h"

namespace loopscope {
namespace {

/// What the method found for one query, before anything says whether it is true.
Loop unjudged_loop(std::size_t i, const Schedule& schedule, const Rankings& rankings,
                   const PoseEstimates* poses) {
    Loop loop{.query = schedule.queries[i], .database_size = schedule.span(i) - schedule.barred(i)};
    const Ranking& ranking = rankings.of_query[i];
    if (ranking.entries.empty()) return loop;
    loop.match = schedule.database[ranking.entries.front()];
    loop.distance = ranking.best.distance;
    if (poses != nullptr) loop.pose = poses->of_query[i];
    if (poses != nullptr && !poses->fits.empty()) loop.fit = poses->fits[i];
    return loop;
}

std::vector<Loop> judge_loops(const ParameterValues& settings, const Drive& drive,
                              const Drive& database, const Schedule& schedule,
                              const Rankings& rankings, const PoseEstimates* poses) {
    const auto nearest = nearest_places(schedule, drive.poses, database.poses, settings);
    const double radius_m = settings[kRadius];
    std::vector<Loop> loops(schedule.queries.size());
    for (std::size_t i = 0; i < loops.size(); ++i) {
        Loop& loop = loops[i] = unjudged_loop(i, schedule, rankings, poses);
        loop.nearest = nearest[i];
        loop.is_revisit = nearest[i].is_within(radius_m);

        if (loop.is_revisit)
            loop.nearest_yaw_deg =
                to_planar(database.poses[nearest[i].scan].inverse() * drive.poses[loop.query])
                    .yaw_deg;
        const Ranking& ranking = rankings.of_query[i];
        if (ranking.entries.empty()) continue;

        const Pose& T_world_query = drive.poses[loop.query];
        const auto offset_m = [&](int entry) {
            return place_distance_m(T_world_query, database.poses[schedule.database[entry]],
                                    settings);
        };

        loop.offset_m = offset_m(ranking.entries.front());
        loop.is_true = loop.offset_m <= radius_m;
        for (std::size_t rank = 0;
             loop.is_revisit && loop.true_rank == 0 && rank < ranking.entries.size(); ++rank) {
            if (offset_m(ranking.entries[rank]) <= radius_m)
                loop.true_rank = static_cast<int>(rank) + 1;
        }
        const Pose T_match_query = database.poses[loop.match].inverse() * T_world_query;
        loop.reference_yaw_deg = to_planar(T_match_query).yaw_deg;

        if (loop.pose) loop.error = pose_error(loop.pose->T_match_query, T_match_query);
    }
    return loops;
}

/// Without reference poses, only the matches that were found can be known to be revisits.
std::vector<Loop> judge_by_registration(const ParameterValues& settings, const Schedule& schedule,
                                        const Rankings& rankings, const PoseEstimates* poses) {
    std::vector<Loop> loops(schedule.queries.size());
    for (std::size_t i = 0; i < loops.size(); ++i) {
        Loop& loop = loops[i] = unjudged_loop(i, schedule, rankings, poses);
        if (!loop.pose) continue;
        const Pose2 pose = to_planar(loop.pose->T_match_query);
        loop.offset_m = std::hypot(pose.x, pose.y);
        loop.reference_yaw_deg = pose.yaw_deg;
        loop.is_true = loop.fit && loop.fit->overlap >= settings[kTrueOverlap] &&
                       loop.fit->constraint >= kCorridorConstraint &&
                       loop.offset_m <= settings[kRadius];
    }
    return loops;
}

/// Where too little is confirmed to estimate a reference, only the verdicts say what is true.
void judge_by_consistency(const ParameterValues& settings, std::vector<Loop>& loops) {
    for (Loop& loop : loops) {
        loop.is_unknown = !loop.consistency || loop.consistency->outcome == Consistency::ambiguous;
        loop.is_true = loop.is_confirmed();
        if (!loop.is_true || !loop.consistency || !loop.consistency->T_match_query) continue;
        const Pose2 pose = to_planar(*loop.consistency->T_match_query);
        loop.offset_m = std::hypot(pose.x, pose.y);
        loop.reference_yaw_deg = pose.yaw_deg;
        loop.is_true = loop.offset_m <= settings[kRadius];
    }
}

void attach_verdicts(const CheckedLoops& checked, int first_query, Result& result) {
    auto verdict = checked.check.verdicts.begin();
    for (Loop& loop : result.loops) {
        if (loop.has_match()) loop.consistency = *verdict++;
    }
    // The candidates after the best matches are the other pairs that the user labelled true.
    for (auto i = verdict - checked.check.verdicts.begin(); i < std::ssize(checked.candidates);
         ++i) {
        const LoopCandidate& candidate = checked.candidates[i];
        const ScanPair pair(candidate.query - first_query, candidate.match);
        if (candidate.registration && candidate.registers()) {
            result.labelled_poses[pair] = candidate.registration->T_match_query;
        } else if (result.config.user_config.graph_edits.added.contains(pair)) {
            result.warnings.push_back(fmt::format(
                "You added the loop from scan {} to scan {}, but its scans do not register near "
                "your pose. It bends the map all the same, so check it.",
                pair.first, pair.second));
        } else {
            result.warnings.push_back(fmt::format(
                "You labelled scans {} and {} a true loop, but they do not register, so the loop "
                "is not in the graph. Align them by hand, and add it.",
                pair.first, pair.second));
        }
    }
    result.is_checked = true;
    result.drift = checked.check.drift;
}

/// Only the consistency check registers a labelled pair that is not its query's best match.
void warn_of_unregistered_labels(Result& result) {
    const UserConfig& user_config = result.config.user_config;
    for (const auto& [pair, is_true] : user_config.labels) {
        const Loop* loop = result.loop_of(pair.first);
        if (!is_true || user_config.graph_edits.added.contains(pair) ||
            (loop != nullptr && loop->match == pair.second))
            continue;
        result.warnings.push_back(fmt::format(
            "You labelled scans {} and {} a true loop, but it is not in the graph while "
            "{} is off. Turn that on, or align the pair by hand and add it.",
            pair.first, pair.second, kConsistency.name));
    }
}

/// A label has the last word. Where nothing but the matches is known, a revisit is a true match.
void apply_labels(const LoopLabels& labels, bool only_matches_known, std::vector<Loop>& loops) {
    for (Loop& loop : loops) {
        const auto label = labels.find({loop.query, loop.match});
        loop.is_labelled = label != labels.end();
        if (loop.is_labelled) loop.is_true = label->second;
        loop.is_unknown &= !loop.is_labelled;
        if (only_matches_known || (loop.is_true && !loop.is_revisit)) {
            loop.is_revisit = loop.is_true;
            loop.nearest = {loop.match, loop.offset_m};
            loop.nearest_yaw_deg = loop.reference_yaw_deg;
            loop.true_rank = 0;
        }
        if (loop.is_true || loop.true_rank == 1) loop.true_rank = loop.is_true ? 1 : 0;
    }
}

/// A method that gives only a yaw is judged by the consistency check's registration.
void mark_right_alignments(const Drive& drive, const Drive& database, std::vector<Loop>& loops) {
    for (Loop& loop : loops) {
        if (!loop.has_match() || loop.is_true || loop.is_labelled) continue;
        const Pose reference = database.poses[loop.match].inverse() * drive.poses[loop.query];
        const auto is_right = [&](const Pose& pose) {
            return pose_error(pose, reference).is_success();
        };
        loop.is_beyond_radius =
            (loop.pose && loop.pose->has_translation && is_right(loop.pose->T_match_query)) ||
            (loop.is_confirmed() && loop.consistency && loop.consistency->T_match_query &&
             is_right(*loop.consistency->T_match_query));
    }
}

/// Two passes of one place are no rivals, so it takes poses to tell.
void find_rivals(const std::vector<Pose>& path, const Rankings& rankings, Result& result) {
    const ParameterValues& settings = result.config.values;
    for (std::size_t i = 0; i < result.loops.size(); ++i) {
        Loop& loop = result.loops[i];
        for (const int entry : rankings.of_query[i].nearly_as_good) {
            const int scan = result.database[entry];
            if (loop.rival < 0 &&
                place_distance_m(path[scan], path[loop.match], settings) > 2 * settings[kRadius])
                loop.rival = scan;
        }
    }
}

void report_read_errors(const Drive& drive, const std::vector<DescribedScanPointer>& keyframes,
                        Result& result) {
    ReadErrors trouble;
    for (const DescribedScanPointer& keyframe : keyframes) {
        trouble.add(keyframe->dropped_points, keyframe->failure);
    }
    result.dropped_points += trouble.dropped_points;
    for (const auto& warnings : {drive.warnings, trouble.warnings(drive.name, "keyframe")}) {
        result.warnings.insert(result.warnings.end(), warnings.begin(), warnings.end());
    }
}

Cost cost_of(const Shortlists& shortlists, const Rankings& rankings, const PoseEstimates* poses) {
    const auto keyframes = static_cast<double>(shortlists.queries.size());
    Cost cost{.retrieve_ms = (shortlists.time_ms + rankings.time_ms) / keyframes,
              .pose_ms = poses != nullptr ? poses->time_ms / keyframes : 0};
    for (const DescribedScanPointer& keyframe : shortlists.queries) {
        if (!keyframe->descriptor) continue;
        cost.describe_ms += keyframe->time_ms / keyframes;
        cost.descriptor_bytes += static_cast<double>(keyframe->descriptor->bytes()) / keyframes;
    }
    return cost;
}

}  // namespace

Result judge(const ResolvedConfig& config, const Drive& drive, const Drive* map,
             const Shortlists& shortlists, const Rankings& rankings, const JudgingInput& input) {
    const Schedule& schedule = shortlists.schedule;
    Result result{.config = config,
                  .database = schedule.database,
                  .cost = cost_of(shortlists, rankings, input.poses),
                  .warnings = config.warnings,
                  .has_reference = !drive.poses.empty() && (map == nullptr || !map->poses.empty()),
                  .poses_pending = input.poses == nullptr,
                  .estimate = input.estimate};
    if (input.estimate && !input.estimate->shortfall.empty())
        result.why_no_figures =
            "There is no ground truth, and none can be estimated: " + input.estimate->shortfall +
            ".";

    if (drive.is_unordered || (map != nullptr && map->is_unordered))
        result.why_no_figures =
            "The scans are not a sequence and have no reference poses, so nothing says which "
            "matches are true.";

    const Drive& judged = result.is_estimated() ? input.estimate->drive : drive;
    const Drive& database = result.is_estimated() ? input.estimate->database()
                            : map != nullptr      ? *map
                                                  : drive;
    result.loops =
        result.has_poses()
            ? judge_loops(config.values, judged, database, schedule, rankings, input.poses)
            : judge_by_registration(config.values, schedule, rankings, input.poses);
    if (input.checked != nullptr)
        attach_verdicts(*input.checked, map != nullptr ? static_cast<int>(map->scans.size()) : 0,
                        result);
    if (!config.values[kConsistency]) warn_of_unregistered_labels(result);
    if (!result.has_figures()) judge_by_consistency(config.values, result.loops);
    apply_labels(config.user_config.labels, !result.has_poses() || config.is_audit(), result.loops);
    if (result.has_poses()) mark_right_alignments(judged, database, result.loops);
    if (database.has_trajectory()) find_rivals(database.path(), rankings, result);
    apply_gates(result.loops, result.database,
                map == nullptr ? drive.odometry : std::vector<Pose>(), config.values);
    result.metrics = compute_metrics(result.loops, config.values[kRecallRule] == "lenient");
    result.metrics.is_void = !result.has_figures();

    std::ranges::copy(shortlists.warnings, std::back_inserter(result.warnings));
    report_read_errors(drive, shortlists.queries, result);
    if (map != nullptr) report_read_errors(*map, shortlists.database, result);
    warn_of_the_reference(drive, map, result);
    return result;
}

}  // namespace loopscope
