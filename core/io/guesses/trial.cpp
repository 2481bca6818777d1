#include "core/io/guesses/trial.h"

#include "core/io/reading.h"

namespace loopscope {

std::vector<Trajectory*> ReadingTrial::trajectories() {
    std::vector<Trajectory*> all;
    if (recording.reference) all.push_back(&*recording.reference);
    if (recording.odometry) all.push_back(&*recording.odometry);
    return all;
}

bool ReadingTrial::moves_scans(const Trajectory& trajectory) const {
    const std::string frame = reading[kScanFrame];
    const bool is_first = !recording.reference || &trajectory == &*recording.reference;
    return trajectory.holds_the_scans ? frame != "sensor" : frame == "world" && is_first;
}

Drive ReadingTrial::bare_drive() const {
    ReadingTrial bare = *this;
    if (recording.reference && !moves_scans(*recording.reference)) bare.recording.reference.reset();
    if (recording.odometry && !moves_scans(*recording.odometry)) bare.recording.odometry.reset();
    return bare.assemble();
}

}  // namespace loopscope
