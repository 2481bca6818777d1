#pragma once

#include <optional>

#include "core/io/guesses/neighbour_pairs.h"
#include "core/io/guesses/scan_sample.h"

namespace loopscope {

/// Ground that leans less than this against z is left to the levelling of each scan.
constexpr double kSteepMountDeg = 25;

/// What a few scans show of the vertical, in their own frame.
struct UpFinding {
    enum class Source {
        as_given,  // z is up, or nothing says otherwise.
        ground,
        turns,   // There is no ground, so it is the axis about which the drive turns.
        unclear  // The scans are flat along `up`, but nothing bears that out.
    };

    Source source = Source::as_given;
    Eigen::Vector3d up = Eigen::Vector3d::UnitZ();
    bool may_be_ceiling = false;  // The opposite direction has such a plane too.
};

/// `path` has poses that the scans support, or is empty. It only helps to tell the ground from a
/// wall, since a vehicle travels along its ground and turns about the ground's normal.
UpFinding find_up(const std::vector<SampledScan>& scans, const std::vector<Pose>& path);

/// The ground's mean normal in the world of these poses; none if the scans do not agree on one.
std::optional<Eigen::Vector3d> find_up_of_world(const std::vector<SampledScan>& scans,
                                                const Drive& drive, const RecordPoses& poses);

double degrees_from_z(const Eigen::Vector3d& direction);

}  // namespace loopscope
