#pragma once

#include "core/pipeline/same_places.h"
#include "core/pipeline/store/stages.h"

namespace loopscope {

/// The relative score of each query. `places` is called only if they are not cached on disk. It
/// gives what is known of a map drive, or nothing if the database is the drive itself.
std::vector<RelativeScore> run_relative(const StageContext& context, const Shortlists& shortlists,
                                        const Comparisons& comparisons, const Rankings& rankings,
                                        const std::function<std::optional<SamePlaces>()>& places);

/// Searches a map drive's keyframes among themselves, as a Detector did when it made the map. The
/// context must not be cached on disk, since the keys do not tell this search from the drive's.
SamePlaces find_same_places(const StageContext& context, const Shortlists& against_map,
                            const std::vector<Pose>& map_path);

}  // namespace loopscope
