#include "core/study/open_drive.h"

#include <fmt/format.h>
#include "core/base/disk_cache.h"
#include "core/base/lru_cache.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/guesses/tested_drive.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/simulation/sample.h"
#include "core/study/drive_odometry.h"
#include "core/study/reference_frames.h"

namespace loopscope {
namespace {

/// Changes when the source, or any file that it names or holds, does.
std::string key_of(const DriveSource& source) {
    std::string key = fmt::format("{}\n{}\n{}\n{}\n", source.format, source.topic,
                                  source.pose_topic, source.odometry_topic);
    std::vector<std::filesystem::path> files = list_folder(source.path);
    std::erase_if(files, is_scan_file);  // there may be thousands, and none is part of a bag
    files.insert(files.end(),
                 {std::filesystem::absolute(source.path), source.poses, source.odometry});
    for (const std::filesystem::path& file : files) {
        std::error_code ignored;
        key +=
            fmt::format("{} {} {}\n", file.string(), std::filesystem::file_size(file, ignored),
                        std::filesystem::last_write_time(file, ignored).time_since_epoch().count());
    }
    return key;
}

/// `auto` joins sparse scans under a roof, which it must not do by the reference poses.
bool needs_odometry_to_gather(const Drive& drive, const UserConfig& user_config, Job& job) {
    return user_config.preset == "auto" && drive.recording && !drive.has_images() &&
           !drive.poses.empty() && drive.odometry.empty() &&
           drive.reading[kScanOdometry] == "auto" &&
           profile_drives({&drive}, user_config.overrides, job).is_sparse_under_roof();
}

}  // namespace

bool has_sample_name(const std::filesystem::path& path) {
    return path.native() == kSampleName ||
           path.native().starts_with(std::string(kSampleName) + ":");
}

bool names_sample(const std::filesystem::path& path) {
    std::error_code ignored;
    return has_sample_name(path) && !std::filesystem::exists(path, ignored);
}

std::filesystem::path drive_holding(const std::filesystem::path& path) {
    std::error_code ignored;
    const bool is_part = is_scan_file(path) || path.filename() == kStereoPoseFile ||
                         path.filename() == kStereoPointFile || path.filename() == "metadata.yaml";
    return is_part && std::filesystem::is_regular_file(path, ignored)
               ? std::filesystem::absolute(path).parent_path()
               : path;
}

std::shared_ptr<const Recording> open_recording(const DriveSource& source, Job& job) {
    if (names_sample(source.path)) {
        const std::string& name = source.path.native();
        DriveSource cached = source;
        cached.path =
            cached_sample(name.substr(std::min(name.size(), kSampleName.size() + 1)), job);
        auto recording = std::make_shared<Recording>(read_recording(cached, job));
        recording->name = name;
        return recording;
    }
    // Finding a bag's poses takes a pass through all of it, so the last few are kept.
    static LruCache<std::string, Recording> bags(3);
    const std::string key = source.path.empty() ? "" : key_of(source);
    if (auto cached = bags.find(key)) return cached;
    auto recording = std::make_shared<const Recording>(read_recording(source, job));
    if (recording->is_bag()) bags.insert(key, recording, 1);
    return recording;
}

Drive open_drive(const DriveSource& source, Job& job, const ParameterValues& settings) {
    return assemble_tested_drive(open_recording(source, job), source.reading, settings, job);
}

std::shared_ptr<Study> open_study(const Project& project, Job& job) {
    const ParameterValues& settings = project.user_config.overrides;
    const CacheBudget budget{.disk = user_disk_cache()};
    Drive drive = open_drive(project.drive, job, settings);
    std::optional<Drive> map;
    if (project.map) {
        map = open_drive(*project.map, job, settings);
        drive = levelled_like(std::move(drive), *map);
    }
    if (!map && needs_odometry_to_gather(drive, project.user_config, job))
        drive.reading.set(kScanOdometry, "always");
    add_scan_odometry(drive, settings, budget.disk.get(), job);
    if (map) add_scan_odometry(*map, settings, budget.disk.get(), job);
    auto study = std::make_shared<Study>(std::move(drive), map, settings, job, budget);
    if (auto moved = drive_in_map_frame(*study, project.user_config, job))
        return std::make_shared<Study>(std::move(*moved), std::move(map), settings, job, budget);
    return study;
}

}  // namespace loopscope
