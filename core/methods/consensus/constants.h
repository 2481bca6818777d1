#pragma once

#include <cstddef>

/// All the constants of Consensus. They were chosen on the drives of docs/results.md.
namespace loopscope::consensus {

// The distance. Stored thresholds depend on these, down to the next heading.

/// A corridor correlates well at many shifts, so it is the peak's margin that counts most. Leaving
/// it out costs up to 0.09 of max F1, and leaving out either other term up to 0.03.
constexpr double kMarginWeight = 2.0 / 3;
constexpr double kSharedWeight = 1.0 / 3;
constexpr double kConflictWeight = 4.0 / 3;

/// Of two keyframes that fit alike, the nearer wins.
constexpr double kOffsetWeight = 0.05;

/// A column has a bit for each of this many height layers.
constexpr float kLayers = 24;

/// The band-pass drops the scan's broad outline, which follows the sensor and not the place. It
/// matters more than any other constant here.
constexpr float kFineSigmaCells = 0.5F;
constexpr float kCoarseSigmaCells = 2;

/// The runner-up lies further than this from the peak.
constexpr int kPeakRadiusCells = 3;

/// Two columns are at one place if their squared distance is under this many square cells.
constexpr float kNearCellsSquared = 0.7F;

/// A column is in free space if it is this far in front of the other scan's nearest structure, in
/// one of this many directions.
constexpr float kClearMarginCells = 2;
constexpr int kSectors = 180;

/// From one keyframe to the next, a true match moves little along the map and keeps its heading.
constexpr int kMostStepEntries = 3;
constexpr double kMostTurnDeg = 45;

/// In an accumulated track, the translation may also change only by what the vehicle can have
/// travelled. These are shares of the largest offset: one for each keyframe that the query or the
/// match moves on, and one for the error of the poses.
constexpr double kStepShare = 0.25;
constexpr double kSlackShare = 0.2;

/// An accumulated track may skip this many queries in a row, such as those with a blocked view.
constexpr int kMostSkipped = 2;

/// The links of an accumulated track are sorted by their fit. Each counts this many times as much
/// as the next better one.
constexpr double kTrackDecay = 0.5;

/// A pair with a greater share of conflicts gains nothing from an accumulated track. Its own scans
/// then contradict it, as where two streets that were built alike begin to differ.
constexpr double kMostSupportedConflicts = 0.05;

// The choices of the `auto` preset.

/// Under a roof, the layers end this far below it. A ceiling looks the same everywhere.
constexpr double kBelowCeilingM = 0.4;

/// A cluttered, confined place gets up to this many cells a side, since its aisles differ only in
/// fine detail, and this many candidates.
constexpr int kAisleBevSize = 256;
constexpr int kAisleCandidates = 24;

/// The FFT is quick at multiples of this size.
constexpr int kBevSizeStep = 32;

/// Finer cells show only the noise of the ranges and of the odometry.
constexpr double kFinestCellM = 0.15;

// `auto` compares this many candidates of flat scans.
constexpr int kFlatCandidates = 36;

// Settling the pose by ICP.

constexpr int kSettleSteps = 8;

/// More columns than this hardly move the pose.
constexpr std::size_t kMostSettling = 400;

/// Pairs along a wall hold a step back, so it is lengthened by this factor.
constexpr double kSettleStride = 1.5;

/// A pair's weight is 1 / (1 + this × its squared distance in cells).
constexpr float kSettleKernel = 4;

// The cascade. These trade time for the chance of passing over the best match.

/// Yaws that are nearer than this to each other are tried once.
constexpr double kSameYawDeg = 3;

/// A smaller coarse image would not show a place.
constexpr int kLeastCoarseCells = 32;

/// A yaw is tried at full resolution if its coarse peak is this share of the best yaw's. A street
/// seen the other way can correlate better coarsely, so the share is lower once a fine peak is as
/// high as a revisit's.
constexpr float kSecondYawShare = 0.9F;
constexpr float kPromisingYawShare = 0.6F;
constexpr float kPromisingPeak = 0.25F;

/// A candidate is too far away if its best coarse fit nearby is under this share of its best
/// anywhere.
constexpr float kNearShare = 0.7F;

/// A candidate is a finalist if its coarse peak is this share of the leading finalist's.
constexpr float kContenderShare = 0.7F;

/// A leading finalist whose misfit lies between these may be a look-alike, so all its contenders
/// are aligned.
constexpr double kSureMisfit = 0.6;
constexpr double kDoubtfulMisfit = 0.8;

/// If it fits this badly, the query revisits nothing, and no more are aligned.
constexpr double kHopelessMisfit = 0.87;

/// The distance of a candidate that is passed over. It is the greatest threshold.
constexpr double kPassedOverDistance = 3;

}  // namespace loopscope::consensus
