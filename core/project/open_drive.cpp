#include "core/project/open_drive.h"

#include <fmt/format.h>
#include "core/base/disk_cache.h"
#include "core/base/lru_cache.h"
#include "core/config/presets.h"
#include "core/io/drives/stereo_odometry.h"
#include "core/io/guesses/tested_drive.h"
#include "core/io/layouts/folder_listing.h"
#include "core/io/reading.h"
#include "core/io/scans/scan_format.h"
#include "core/pipeline/store/drive_profile.h"
#include "core/project/cloud_map.h"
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

/// `auto` accumulates flat scans, and sparse ones of a confined place, which it must not do by the
/// reference poses. This holds under any preset, so that a change of preset needs no new opening.
bool needs_odometry_for_submaps(const Drive& drive, const ParameterValues& settings, Job& job) {
    const auto gains_by_odometry = [](const ScanProfile& profile) {
        return profile.is_flat || profile.is_sparse_under_roof() ||
               (!profile.is_narrow() && history_to_fill_m(profile) > 0);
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

/// Returns the sessions with their reference poses in the first one's frame, unless they are so.
std::optional<std::vector<Drive>> in_map_frame(const Study& study, std::vector<Drive> sessions,
                                               const ParameterValues& settings, Job& job) {
    if (!study.has_map() || study.reference(nullptr).empty()) return std::nullopt;
    UserConfig reading;
    for (const auto& [name, value] : settings.entries()) {
        if (const ParameterSpec& parameter = find_parameter(name); parameter.stage == Stage::read)
            reading.overrides.set(parameter, value);
    }
    const ResolvedConfig config = study.resolve(reading);
    const LoopStages& stages = study.loop_stages();
    const auto all_loops = [&] {
        return stages.odometry(job)->poses.empty()
                   ? std::vector<GraphEdge>()
                   : confirmed_loops(*stages.find_loops(config, job)->back_end);
    };
    if (sessions.size() > 2) {
        const std::vector<GraphEdge> loops = all_loops();
        return sessions_in_one_frame(std::move(sessions), stages.links(loops), loops);
    }
    const auto find_loops = [&] {
        std::vector<GraphEdge> between;
        for (const GraphEdge& edge : all_loops()) {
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
    if (!moved) return std::nullopt;
    sessions.back() = std::move(*moved);
    return sessions;
}

/// The drive of the queries is the last of the sessions.
std::shared_ptr<Study> study_of(std::vector<Drive> sessions, const ParameterValues& settings,
                                const StudyOptions& options, Job& job) {
    Drive drive = std::move(sessions.back());
    sessions.pop_back();
    return std::make_shared<Study>(
        std::move(drive),
        sessions.empty() ? std::nullopt : std::optional(join_sessions(std::move(sessions))),
        settings, job, options);
}

void check_maps(const Project& project) {
    for (std::size_t i = 0; i < project.maps.size(); ++i) {
        const DriveSource& map = project.maps[i];
        if (i > 0 && is_cloud_file(map.path))
            throw UsageError(map.path.string() +
                             " is a merged cloud, which gives the frame of all sessions. There can "
                             "be only one, and it must be the first map.");
        if (std::ranges::count(project.maps, map) > 1)
            throw UsageError(map.path.string() + " is given twice as a map. Leave out one.");
    }
}

/// Opens the project's maps, and puts the drive behind them.
std::shared_ptr<Study> open_with_maps(Drive drive, const Project& project, bool may_be_provisional,
                                      Job& job) {
    check_maps(project);
    const ParameterValues& settings = project.user_config.overrides;
    StudyOptions options;
    options.budget.disk = user_disk_cache();
    const bool has_cloud = !project.maps.empty() && is_cloud_file(project.maps[0].path);
    if (has_cloud) options.budget.scan_bytes /= 4;  // The cloud itself is in memory.
    std::vector<Drive> sessions;
    for (const DriveSource& map : std::span(project.maps).subspan(has_cloud ? 1 : 0))
        sessions.push_back(open_drive(map, job, settings));
    sessions.push_back(std::move(drive));
    for (std::size_t i = 0; i < sessions.size(); ++i) {
        Drive& session = sessions[i];
        if (i > 0) session = levelled_like(std::move(session), sessions[0]);
        if (i + 1 == sessions.size() &&
            (has_only_fixes(session) ||
             (project.maps.empty() && needs_odometry_for_submaps(session, settings, job))))
            session.reading.set(kScanOdometry, "always");
        if (auto odometry = settle_odometry(session, settings, may_be_provisional, options, job))
            options.odometries[i + (has_cloud ? 1 : 0)] = std::move(*odometry);
    }
    if (has_cloud)
        sessions.insert(sessions.begin(), open_cloud_map(project.maps[0], sessions.back(), settings,
                                                         options.budget.disk.get(), job));
    auto study = study_of(sessions, settings, options, job);
    // A rigid motion of the reference poses changes no keyframe, so the stages are kept.
    auto moved = in_map_frame(*study, std::move(sessions), settings, job);
    if (!moved) return study;
    if (Drive& last = moved->back(); last.ground_truth.empty()) {
        options.stages = std::make_shared<StageCache>();
        if (auto odometry = settle_odometry(last, settings, may_be_provisional, options, job))
            options.odometries[moved->size() - 1] = std::move(*odometry);
    }
    return study_of(std::move(*moved), settings, options, job);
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
    return open_with_maps(open_drive(project.drive, job, project.user_config.overrides), project,
                          may_be_provisional, job);
}

std::shared_ptr<Study> open_scan_in_maps(const Project& project, Job& job) {
    return open_with_maps(read_lone_scan(project.drive), project, false, job);
}

}  // namespace loopscope
