#include "core/study/judge.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/base/text.h"
#include "core/evaluation/gates.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/reference/judging.h"
#include "core/study/drive_odometry.h"
#include "core/study/result_warnings.h"

namespace loopscope {
namespace {

void attach_verdicts(const ClosedLoops& checked, Result& result) {
    auto verdict = checked.verdicts.begin();
    for (Loop& loop : result.loops) {
        if (loop.has_match()) loop.consistency = *verdict++;
    }
    result.is_checked = true;
    result.drift = checked.back_end->drift();
    result.confirmed_loops = confirmed_loops(*checked.back_end);
    result.unlabelled_back_end = checked.unlabelled;
}

/// Says what became of each loop that the user vouches for.
void report_labelled_loops(const ClosedLoops& checked, const JointNumbers& numbers,
                           Result& result) {
    const UserConfig& user_config = result.config.user_config;
    for (const LoopCandidate& candidate : checked.candidates) {
        const auto [pair, span] = numbers.own(candidate.query, candidate.match);
        const auto label = user_config.labels.find(pair);
        if (span != LoopSpan::to_database || label == user_config.labels.end() || !label->second)
            continue;
        const auto added = user_config.graph_edits.added.find(pair);
        const bool is_added = added != user_config.graph_edits.added.end();
        const Loop* own = result.loop_of(pair.first, pair.second);
        const bool is_best_match = own != nullptr && own->match == pair.second;
        if (const auto conflict =
                find_conflict(*checked.unlabelled, candidate.query, candidate.match,
                              is_added ? added->second.T_match_query : candidate.T_match_query());
            conflict && (is_added || candidate.registers())) {
            result.conflicts[pair] = *conflict;
            result.warnings.push_back(
                fmt::format("Your loop from scan {} to scan {} {}. It overrules the check and "
                            "bends the map, so make sure of it.",
                            pair.first, pair.second, conflict->text()));
        }
        if (candidate.registers()) {
            if (!is_best_match) result.labelled_poses[pair] = candidate.T_match_query();
        } else if (is_added) {
            result.warnings.push_back(fmt::format(
                "You added the loop from scan {} to scan {}, but its scans do not register near "
                "your pose. It bends the map all the same, so check it.",
                pair.first, pair.second));
        } else if (!is_best_match) {
            result.warnings.push_back(fmt::format(
                "You labelled scans {} and {} a true loop, but they do not register, so the loop "
                "is not in the graph. Align them by hand, and add it.",
                pair.first, pair.second));
        }
    }
}

/// An odometry that the drive has adopted is among the drive's own warnings.
void warn_of_odometries(const Study& study, const JointOdometry& odometry, Result& result) {
    for (std::size_t i = 0; i < odometry.sessions.size(); ++i) {
        const std::string warning = odometry_warning(*study.drives()[i], odometry.sessions[i]);
        if (!warning.empty() && std::ranges::count(result.warnings, warning) == 0)
            result.warnings.push_back(warning);
    }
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

/// Two passes of one place are not two places, so it takes poses to tell.
void find_second_places(const std::vector<Pose>& path, const Rankings& rankings, Result& result) {
    const ParameterValues& settings = result.config.values;
    for (std::size_t i = 0; i < result.loops.size(); ++i) {
        Loop& loop = result.loops[i];
        for (const int entry : rankings.of_query[i].nearly_as_good) {
            const int scan = result.database[entry];
            if (loop.second_place < 0 &&
                place_distance_m(path[scan], path[loop.match], settings) > 2 * settings[kRadius])
                loop.second_place = scan;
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

Result judge(const Study& study, const ResolvedConfig& config, const Shortlists& shortlists,
             const Rankings& rankings, const JudgingInput& input) {
    const Drive& drive = study.drive();
    const Drive* map = study.has_map() ? &study.database_drive() : nullptr;
    const Schedule& schedule = shortlists.schedule;
    Result result{.config = config,
                  .database = schedule.database,
                  .cost = cost_of(shortlists, rankings, input.poses),
                  .warnings = config.warnings,
                  .has_reference = !study.reference(nullptr).empty(),
                  .poses_pending = input.poses == nullptr,
                  .is_provisional = study.is_provisional(),
                  .estimate = input.estimate,
                  .odometry = input.odometry};
    if (input.estimate && !input.estimate->shortfall.empty())
        result.why_no_figures =
            "There is no ground truth, and none can be estimated: " + input.estimate->shortfall +
            ".";

    if (drive.is_unordered || (map != nullptr && map->is_unordered))
        result.why_no_figures =
            "The scans are not a sequence and have no reference poses, so nothing says which "
            "matches are true.";

    const ReferencePoses reference = study.reference(input.estimate.get());
    result.loops = result.has_poses()
                       ? judge_by_poses(config.values, reference, schedule, rankings, input.poses)
                       : judge_by_registration(config.values, schedule, rankings, input.poses);
    if (input.checked) {
        attach_verdicts(*input.checked, result);
        report_labelled_loops(*input.checked, study.loop_stages().numbers(), result);
    }
    if (!config.values[kConsistency]) warn_of_unregistered_labels(result);
    if (!result.has_figures()) judge_by_consistency(config.values, result.loops);
    apply_labels(config.user_config.labels, !result.has_poses() || config.is_audit(), result.loops);
    if (result.has_poses()) mark_right_alignments(reference, result.loops);
    if (study.database_drive().has_trajectory())
        find_second_places(result.has_poses() ? reference.database : study.database_drive().path(),
                           rankings, result);
    // A robot's gate has only the odometry as it was given.
    apply_gates(result.loops, result.database,
                map != nullptr   ? std::vector<Pose>()
                : input.estimate ? input.odometry->given_poses()
                                 : drive.odometry,
                config.values);
    result.measure();

    std::ranges::copy(shortlists.warnings, std::back_inserter(result.warnings));
    report_read_errors(drive, shortlists.queries, result);
    if (map != nullptr) report_read_errors(*map, shortlists.database, result);
    if (input.odometry) warn_of_odometries(study, *input.odometry, result);
    if (result.is_checked && study.drives().size() > 2) {
        const SessionLinks links = study.loop_stages().links(result.confirmed_loops);
        if (const std::string apart = warning_of_sessions_apart(study.drives(), links);
            !apart.empty())
            result.warnings.push_back(apart);
    }
    if (result.has_reference && result.is_checked)
        result.reference_doubt = doubt_of_reference(reference, result.loops);
    warn_of_the_reference(drive, map, result);
    for (const auto& warnings : {study.data_warnings().problems, study.data_warnings().advice})
        std::ranges::copy(warnings, std::back_inserter(result.warnings));
    return result;
}

}  // namespace loopscope
