#include "core/study/map_locator.h"

#include "core/base/error.h"

namespace loopscope {

MapLocator::MapLocator(const Study& study, ResolvedConfig config, const std::vector<Pose>& poses,
                       Job& job)
    : config_(std::move(config)),
      context_(study.retrieval().context_for(config_, study.model(config_, job), job)),
      keyframes_(study.retrieval().schedule(config_).database) {
    if (config_.method->read_results != nullptr)
        throw UsageError(
            "Results that were computed elsewhere cannot locate a new scan. Choose a method.");
    MapKeyframes map{
        .described = describe_all(context_.database, keyframes_, "Describing the map", job),
        .prepared = [this](int entry) { return context_.database.prepared(keyframes_[entry]); }};
    for (const int scan : keyframes_) map.poses.push_back(poses.at(scan));
    locator_.emplace(config_, context_.pipeline, std::move(map));
}

Location MapLocator::locate(Cloud scan, const Job& job) const {
    Location location = locator_->locate(
        std::make_shared<const PreparedScan>(prepare_scan(std::move(scan), config_.values)), job);
    for (PlaceFit& place : location.places) place.entry = keyframes_[place.entry];
    return location;
}

}  // namespace loopscope
