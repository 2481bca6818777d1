#pragma once

#include "core/pipeline/locator.h"
#include "core/study/study.h"

namespace loopscope {

/// Locates single scans in a Study's map, or else in its drive. The Study must outlive it.
class MapLocator {
public:
    /// `poses` has one for each scan of the map, in the frame that locations are to have.
    MapLocator(const Study& study, ResolvedConfig config, const std::vector<Pose>& poses, Job& job);

    /// The entries of its places are the numbers of the map's scans.
    Location locate(Cloud scan, const Job& job) const;

private:
    ResolvedConfig config_;
    StageContext context_;
    std::vector<int> keyframes_;
    std::optional<Locator> locator_;
};

}  // namespace loopscope
