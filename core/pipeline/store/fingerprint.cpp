#include "core/pipeline/store/fingerprint.h"

#include <sys/stat.h>

#include <filesystem>

#include "core/base/disk_cache.h"
#include "core/base/packing.h"

namespace loopscope {

std::string fingerprint_of(const Drive& drive) {
    std::string facts =
        pack(std::string(kCoreStamp), drive.format, drive.records, drive.ground_truth.poses,
             drive.odometry, drive.T_stored_scan, drive.sweep_motions,
             drive.up_by_extrinsic().value_or(Eigen::Vector3d::Zero()).eval());
    if (const auto& recording = drive.recording)
        facts += pack(recording->scan_format, recording->topic.taken, recording->derivation,
                      recording->derivation_key);
    for (const auto& session : drive.sessions) facts += fingerprint_of(*session);
    for (const auto& [name, value] : drive.reading.entries()) facts += pack(name, to_text(value));
    const std::filesystem::path* last = nullptr;
    for (const std::filesystem::path& file : drive.scans) {
        if (last != nullptr && *last == file) continue;  // a bag holds many scans
        last = &file;
        struct stat status {};
        stat(file.c_str(), &status);
        // Unlike the time of the last write, that of the last change cannot be set back.
        facts += pack(status.st_ino, status.st_size, status.st_mtim, status.st_ctim);
    }
    return hash_of(facts);
}

}  // namespace loopscope
