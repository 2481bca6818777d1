#pragma once

#include "core/base/job.h"
#include "core/io/drives/drive.h"

namespace loopscope {

/// A reading of a drive while its guesses are tested. Each test changes it, and adds a warning
/// that says so.
struct ReadingTrial {
    Recording recording;
    ParameterValues reading;
    const ParameterValues& settings;
    Job& job;

    /// Throws InputError.
    Drive assemble() const {
        return assemble_drive(std::make_shared<const Recording>(recording), reading);
    }

    /// Those that the recording has, the reference first.
    std::vector<Trajectory*> trajectories();

    /// Whether the points are stored in this trajectory's world, and are moved back by its poses.
    bool moves_scans(const Trajectory& trajectory) const;

    /// The drive with all the scans that can be put into the sensor's frame, whether or not the
    /// other trajectories have poses for them. Throws InputError.
    Drive bare_drive() const;
};

}  // namespace loopscope
