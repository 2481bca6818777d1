#pragma once

#include "core/pipeline/store/distance_matrix.h"
#include "core/pipeline/store/stages.h"
#include "core/reference/reference_poses.h"

// These say which of a run's best matches are true. `poses` is null before the pose stage.

namespace loopscope {

std::vector<Loop> judge_by_poses(const ParameterValues& settings, const ReferencePoses& reference,
                                 const Schedule& schedule, const Rankings& rankings,
                                 const PoseEstimates* poses);

/// Without reference poses, only the matches that were found can be known to be revisits.
std::vector<Loop> judge_by_registration(const ParameterValues& settings, const Schedule& schedule,
                                        const Rankings& rankings, const PoseEstimates* poses);

/// Where too little is confirmed to estimate a reference, only the verdicts say what is true.
void judge_by_consistency(const ParameterValues& settings, std::vector<Loop>& loops);

/// A label has the last word. Where nothing but the matches is known, a revisit is a true match.
void apply_labels(const LoopLabels& labels, bool only_matches_known, std::vector<Loop>& loops);

/// Marks the matches that are false only by the radius. A method that gives only a yaw is judged by
/// the back end's registration.
void mark_right_alignments(const ReferencePoses& reference, std::vector<Loop>& loops);

/// Says how the confirmed loops contradict a given reference. The text is empty if they do not.
std::string doubt_of_reference(const ReferencePoses& reference, const std::vector<Loop>& loops);

void mark_revisits(const Schedule& schedule, const ReferencePoses& reference,
                   const ParameterValues& settings, DistanceMatrix& matrix);

}  // namespace loopscope
