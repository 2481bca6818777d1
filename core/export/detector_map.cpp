#include "core/export/detector_map.h"

#include "core/base/error.h"
#include "core/base/text.h"
#include "core/detector/keyframe_file.h"
#include "core/io/drives/scan.h"

namespace loopscope {

std::string write_detector_map(const std::filesystem::path& file, const Drive& cloud, Job& job) {
    constexpr std::size_t kBatchScans = 64;
    if (!cloud.is_cloud())
        throw UsageError(
            "A Detector's map is exported from a merged cloud, which --map names. For a drive, the "
            "Detector's own save_map writes one.");
    KeyframeFile keyframes;
    const std::size_t scans = cloud.scans.size();
    for (std::size_t first = 0; first < scans; first += kBatchScans) {
        job.report({"Cutting virtual scans", first, scans});
        std::vector<StoredKeyframe> batch(std::min(kBatchScans, scans - first));
        job.for_each(batch.size(), [&](std::size_t i) {
            batch[i] = {static_cast<std::int64_t>(first + i), cloud.odometry[first + i],
                        read_scan(cloud, first + i).cloud};
        });
        for (const StoredKeyframe& keyframe : batch) keyframes.add(keyframe);
    }
    keyframes.save(file, static_cast<std::int64_t>(scans),
                   CheckRecord{.poses = cloud.odometry, .is_cloud = true});
    return counted(scans, "virtual scan");
}

}  // namespace loopscope
