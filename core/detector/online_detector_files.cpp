#include "core/detector/online_detector.h"

namespace loopscope {

void OnlineDetector::save_map(const std::filesystem::path& file) const {
    if (map_->is_cloud)
        return map_->file.save(file, map_->own.scans,
                               CheckRecord{.poses = map_->odometry, .is_cloud = true});
    map_->file.save(file, map_->own.scans,
                    map_->check ? std::optional(map_->check->record()) : std::nullopt,
                    map_->best_entries, map_->notes);
}

/// The check needs the map's own steps and loops, so those of a map that has none are found again.
void OnlineDetector::replay(MapFile& file, Map& map) const {
    while (auto stored = file.next()) {
        const KeyframeNote note = file.note(map.scans.size());
        if (note.starts_session) map.check->odometry() = {};
        const Pose corrected = map.check->odometry().add(stored->cloud, stored->odometry);
        const Keyframe keyframe{std::move(*stored), corrected, note};
        const Query query = describe(keyframe);
        match(keyframe, query, store(keyframe, query, map), map, map.own, true);
    }
    map.check->take_late_loops();
    map.own.findings.clear();
    if (map.scans.empty()) return;
    const StoredKeyframe last = map.file.read(map.scans.size() - 1);
    map.check->odometry().resume_after(last.cloud, last.odometry, *map.own.last_keyframe);
}

void OnlineDetector::restore(MapFile& file, Map& map) const {
    constexpr std::size_t kBatchKeyframes = 16;
    // Only the last few queries have a say in the next ones' ranking.
    const std::size_t ranked = pipeline_.method().history_length() + 1;
    const bool checks = map.check.has_value();
    map.check.reset();
    for (bool has_more = true; has_more;) {
        std::vector<Keyframe> batch;
        while (has_more && batch.size() < kBatchKeyframes) {
            auto stored = file.next();
            has_more = stored.has_value();
            if (!stored) break;
            const std::size_t number = map.scans.size() + batch.size();
            const Pose pose = checks ? file.check()->poses[number] : stored->odometry;
            batch.push_back({std::move(*stored), pose, file.note(number)});
        }
        std::vector<Query> queries(batch.size());
        Job().for_each(batch.size(), [&](std::size_t i) { queries[i] = describe(batch[i]); });
        for (std::size_t i = 0; i < batch.size(); ++i) {
            const int eligible = store(batch[i], queries[i], map);
            if (map.is_cloud) continue;
            // A map that was saved under a raw threshold has no best matches, so they are found
            // again.
            if (map.scans.size() + ranked > file.keyframes() ||
                (map.places && file.best_entries().empty())) {
                match(batch[i], queries[i], eligible, map, map.own, false);
            } else if (map.places) {
                link(file.best_entries()[map.scans.size() - 1], map);
            }
        }
    }
    if (map.is_cloud && map.places) {
        std::vector<Eigen::Vector3d> positions;
        for (const Pose& pose : map.odometry) positions.emplace_back(pose.translation());
        map.places.emplace(config_.values[kRadius], map.exclusion.travel_m(), std::move(positions));
    }
    if (!checks) return;
    const StoredKeyframe last = map.file.read(map.scans.size() - 1);
    map.check.emplace(*file.check(), last.cloud, last.odometry);
}

void OnlineDetector::load_map(const std::filesystem::path& file) {
    std::unique_ptr<Map> map = make_map();
    MapFile source(file);
    map->own.scans = source.scans();
    map->is_cloud = source.check() && source.check()->is_cloud;
    if (map->check && (!source.check() || source.keyframes() == 0)) {
        replay(source, *map);
    } else {
        restore(source, *map);
    }
    map_ = std::move(map);
}

}  // namespace loopscope
