#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/lab/lab_state.h"
#include "core/simulation/simulator.h"
#include "core/study/study.h"

namespace loopscope::lab {

/// Where the lab's scans come from. May be used from several threads.
class World {
public:
    /// The sample town, with no files.
    World();
    explicit World(const Sketch& sketch);

    /// A drive that Loopscope simulated is cast again; the points of any other are moved.
    explicit World(std::shared_ptr<Study> study);

    int scans() const { return static_cast<int>(path_.size()); }
    bool is_simulated() const { return !study_ || study_->is_simulated(); }
    ResolvedConfig resolve(const UserConfig& user_config) const;
    bool casts(const ResolvedConfig& config) const;

    /// The scan as a sensor under the lab's `values` has it; none if that sees nothing. The lab's
    /// directions are counted from the azimuth `ahead_deg`. Throws InputError.
    std::shared_ptr<const PreparedScan> seen(int scan, const ParameterValues& values,
                                             const ResolvedConfig& config,
                                             double ahead_deg = 0) const;

    /// Scans spread over the drive that are no revisit of this one.
    std::vector<int> other_places(int scan, const ResolvedConfig& config) const;

    /// Returns null for a method that needs no model.
    ModelPointer model(const ResolvedConfig& config, Job& job) const;

private:
    void measure();
    Cloud recorded(int scan, int beams, const ResolvedConfig& config) const;

    std::unique_ptr<const Simulator> simulator_;
    std::shared_ptr<Study> study_;
    std::unique_ptr<ScanSource> source_;
    std::vector<Pose> path_;
    ScanProfile profile_;  // if there is no study
    mutable LruCache<std::pair<int, std::string>, Cloud> read_{4};
    mutable LruCache<std::string, ModelPointer> models_{4};
};

}  // namespace loopscope::lab
