#include "core/reference/judging.h"

#include <fmt/format.h>

#include "core/base/statistics.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

// Good references are a metre or two off at some revisits, so it takes more than that to doubt one.
constexpr double kContradictionM = 3;
constexpr double kContradictionDeg = 8;
constexpr std::size_t kMinContradictions = 5;
constexpr double kMinContradictedShare = 0.15;

// Two positions with noise of deviation σ seldom differ by more than this many σ.
constexpr double kContradictionDeviations = 5;

/// Positions alone tell only how far apart the two scans are.
PoseError error_by(const ReferencePoses& reference, const Pose& estimated,
                   const Pose& T_match_query) {
    if (reference.has_headings) return pose_error(estimated, T_match_query);
    return {std::abs(estimated.translation().head<2>().norm() -
                     T_match_query.translation().head<2>().norm()),
            0};
}

/// What the method found for one query, before anything says whether it is true.
Loop unjudged_loop(std::size_t i, const Schedule& schedule, const Rankings& rankings,
                   const PoseEstimates* poses) {
    Loop loop{.query = schedule.queries[i], .database_size = schedule.span(i) - schedule.barred(i)};
    const Ranking& ranking = rankings.of_query[i];
    if (ranking.entries.empty()) return loop;
    if (const std::vector<double>& travel_m = schedule.query_travel_m; !travel_m.empty()) {
        loop.step_m = i > 0 ? travel_m[i] - travel_m[i - 1] : 0;
        loop.map_m = schedule.database_travel_m[schedule.span(i) - 1];
    }
    loop.match = schedule.database[ranking.entries.front()];
    loop.distance = ranking.best.distance;
    if (poses != nullptr) loop.pose = poses->of_query[i];
    if (poses != nullptr && !poses->fits.empty()) loop.fit = poses->fits[i];
    return loop;
}

}  // namespace

std::vector<Loop> judge_by_poses(const ParameterValues& settings, const ReferencePoses& reference,
                                 const Schedule& schedule, const Rankings& rankings,
                                 const PoseEstimates* poses) {
    const auto nearest = nearest_places(schedule, reference.queries, reference.database, settings);
    const double radius_m = settings[kRadius];
    std::vector<Loop> loops(schedule.queries.size());
    for (std::size_t i = 0; i < loops.size(); ++i) {
        Loop& loop = loops[i] = unjudged_loop(i, schedule, rankings, poses);
        loop.nearest = nearest[i];
        loop.is_revisit = nearest[i].is_within(radius_m);

        if (loop.is_revisit)
            loop.nearest_yaw_deg = to_planar(reference.database[nearest[i].scan].inverse() *
                                             reference.queries[loop.query])
                                       .yaw_deg;
        const Ranking& ranking = rankings.of_query[i];
        if (ranking.entries.empty()) continue;

        const Pose& T_world_query = reference.queries[loop.query];
        const auto offset_m = [&](int entry) {
            return place_distance_m(T_world_query, reference.database[schedule.database[entry]],
                                    settings);
        };

        loop.offset_m = offset_m(ranking.entries.front());
        loop.is_true = loop.offset_m <= radius_m;
        for (std::size_t rank = 0;
             loop.is_revisit && loop.true_rank == 0 && rank < ranking.entries.size(); ++rank) {
            if (offset_m(ranking.entries[rank]) <= radius_m)
                loop.true_rank = static_cast<int>(rank) + 1;
        }
        const Pose T_match_query = reference.database[loop.match].inverse() * T_world_query;
        loop.reference_yaw_deg = to_planar(T_match_query).yaw_deg;

        if (loop.pose && reference.has_headings)
            loop.error = pose_error(loop.pose->T_match_query, T_match_query);
    }
    return loops;
}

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

void mark_right_alignments(const ReferencePoses& reference, std::vector<Loop>& loops) {
    for (Loop& loop : loops) {
        if (!loop.has_match() || loop.is_true || loop.is_labelled) continue;
        const Pose T_match_query = reference.T_match_query(loop.query, loop.match);
        const auto is_right = [&](const Pose& pose) {
            return error_by(reference, pose, T_match_query).is_success();
        };
        loop.is_beyond_radius =
            (loop.pose && loop.pose->has_translation && is_right(loop.pose->T_match_query)) ||
            (loop.is_confirmed() && loop.consistency && loop.consistency->T_match_query &&
             is_right(*loop.consistency->T_match_query));
    }
}

std::string doubt_of_reference(const ReferencePoses& reference, const std::vector<Loop>& loops) {
    std::vector<double> offsets_m;
    std::size_t confirmed = 0;
    for (const Loop& loop : loops) {
        if (!loop.is_confirmed() || !loop.consistency || !loop.consistency->T_match_query) continue;
        ++confirmed;
        const PoseError error = error_by(reference, *loop.consistency->T_match_query,
                                         reference.T_match_query(loop.query, loop.match));
        if (error.translation_m >
                std::max(kContradictionM, kContradictionDeviations * reference.noise_m) ||
            error.rotation_deg > kContradictionDeg)
            offsets_m.push_back(error.translation_m);
    }
    if (offsets_m.size() < kMinContradictions ||
        static_cast<double>(offsets_m.size()) <
            kMinContradictedShare * static_cast<double>(confirmed))
        return {};
    return fmt::format(
        "{} of the {} contradict the reference poses, typically by {:.1f} m. {}, so "
        "figures that rest on them blame the method wrongly.",
        with_commas(offsets_m.size()), counted(confirmed, "confirmed loop"), median(offsets_m),
        reference.are_fixes ? "The fixes are worse than they seem"
                            : "The poses drift as an odometry does");
}

void mark_revisits(const Schedule& schedule, const ReferencePoses& reference,
                   const ParameterValues& settings, DistanceMatrix& matrix) {
    matrix.is_revisit = Image::Zero(matrix.distances.rows(), matrix.distances.cols());
    if (reference.empty()) return;
    const double radius_m = settings[kRadius];
    for (Eigen::Index row = 0; row < matrix.distances.rows(); ++row) {
        for (Eigen::Index column = 0; column < matrix.distances.cols(); ++column) {
            if (schedule.allows(row * matrix.query_step,
                                static_cast<int>(column * matrix.database_step)) &&
                place_distance_m(reference.queries[matrix.queries[row]],
                                 reference.database[matrix.database[column]], settings) <= radius_m)
                matrix.is_revisit(row, column) = 1;
        }
    }
}

}  // namespace loopscope
