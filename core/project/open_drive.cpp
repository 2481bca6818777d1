#include "core/project/open_drive.h"

#include <fmt/format.h>
#include "core/base/disk_cache.h"
#include "core/base/lru_cache.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/guesses/tested_drive.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/reference/reference_frames.h"
#include "core/simulation/sample.h"
#include "core/study/drive_odometry.h"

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

/// `auto` accumulates flat scans, and sparse ones under a roof, which it must not do by the
/// reference poses. This holds under any preset, so that a change of preset needs no new opening.
bool needs_odometry_for_submaps(const Drive& drive, const ParameterValues& settings, Job& job) {
    const auto gains_by_odometry = [](const ScanProfile& profile) {
        return profile.is_flat || profile.is_sparse_under_roof();
    };
    return drive.recording && !drive.has_images() && !drive.ground_truth.empty() &&
           drive.odometry.empty() && drive.reading[kScanOdometry] == "auto" &&
           gains_by_odometry(profile_drives({&drive}, settings, job));
}

/// Positions cannot place the scans in a map, so that takes an odometry.
bool has_only_fixes(const Drive& drive) {
    return !drive.ground_truth.projection.empty() && !drive.ground_truth.has_headings &&
           drive.odometry.empty() && drive.reading[kScanOdometry] == "auto";
}

/// Returns nothing where the odometry can wait for the consistency check.
std::optional<ScanOdometry> settle_odometry(Drive& drive, const ParameterValues& settings,
                                            bool may_be_provisional, StudyOptions& options,
                                            Job& job) {
    if (!drive.wants_scan_odometry() && (!drive.ground_truth.empty() || drive.odometry.empty()))
        return std::nullopt;
    DiskCache* disk = options.budget.disk.get();
    const bool is_provisional = may_be_provisional && needs_slow_matching(drive, settings, disk);
    options.is_provisional |= is_provisional;
    ScanOdometry odometry =
        is_provisional ? provisional_odometry(drive) : match_odometry(drive, settings, disk, job);
    adopt_odometry(odometry, drive);
    return odometry;
}

std::optional<Drive> in_map_frame(const Study& study, const ParameterValues& settings, Job& job) {
    if (!study.has_map() || study.reference(nullptr).empty()) return std::nullopt;
    UserConfig reading;
    for (const auto& [name, value] : settings.entries()) {
        if (const ParameterSpec& parameter = find_parameter(name); parameter.stage == Stage::read)
            reading.overrides.set(parameter, value);
    }
    const ResolvedConfig config = study.resolve(reading);
    const LoopStages& stages = study.loop_stages();
    const auto find_loops = [&] {
        std::vector<GraphEdge> between;
        if (stages.odometry(job)->poses.empty()) return between;
        for (const GraphEdge& edge : confirmed_loops(*stages.find_loops(config, job)->back_end)) {
            const auto [pair, span] = stages.numbers().own(edge.to, edge.from);
            if (span == LoopSpan::to_database)
                between.push_back({pair.second, pair.first, edge.T_from_to});
        }
        return between;
    };
    std::optional<Drive> moved;
    stages.with_registrar(config, job, [&](PairRegistrar& registrar) {
        moved = drive_in_map_frame(study.drive(), study.database_drive(), config.values, registrar,
                                   find_loops, job);
    });
    return moved;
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
    if (recording->has_messages()) bags.insert(key, recording, 1);
    return recording;
}

Drive open_drive(const DriveSource& source, Job& job, const ParameterValues& settings) {
    return assemble_tested_drive(open_recording(source, job), source.reading, settings, job);
}

std::shared_ptr<Study> open_study(const Project& project, Job& job, bool may_be_provisional) {
    const ParameterValues& settings = project.user_config.overrides;
    StudyOptions options;
    options.budget.disk = user_disk_cache();
    Drive drive = open_drive(project.drive, job, settings);
    std::optional<Drive> map;
    if (project.map) {
        map = open_drive(*project.map, job, settings);
        drive = levelled_like(std::move(drive), *map);
    }
    if (has_only_fixes(drive) || (!map && needs_odometry_for_submaps(drive, settings, job)))
        drive.reading.set(kScanOdometry, "always");
    options.odometries[1] = settle_odometry(drive, settings, may_be_provisional, options, job);
    if (map)
        options.odometries[0] = settle_odometry(*map, settings, may_be_provisional, options, job);
    auto study = std::make_shared<Study>(std::move(drive), map, settings, job, options);
    // A rigid motion of the reference poses changes no keyframe, so the stages are kept.
    if (auto moved = in_map_frame(*study, settings, job))
        return std::make_shared<Study>(std::move(*moved), std::move(map), settings, job, options);
    return study;
}

}  // namespace loopscope
