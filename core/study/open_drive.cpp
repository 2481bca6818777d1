#include "core/study/open_drive.h"

#include "core/simulation/sample.h"

namespace loopscope {

bool has_sample_name(const std::filesystem::path& path) {
    return path.native() == kSampleName ||
           path.native().starts_with(std::string(kSampleName) + ":");
}

bool names_sample(const std::filesystem::path& path) {
    std::error_code ignored;
    return has_sample_name(path) && !std::filesystem::exists(path, ignored);
}

Drive open_drive(const DriveSource& source, Job& job) {
    if (!names_sample(source.path)) return read_drive(source);
    const std::string& name = source.path.native();
    DriveSource cached = source;
    cached.path = cached_sample(name.substr(std::min(name.size(), kSampleName.size() + 1)), job);
    Drive drive = read_drive(cached);
    drive.name = name;
    return drive;
}

std::shared_ptr<Study> open_study(const Project& project, Job& job) {
    Drive drive = open_drive(project.drive, job);
    std::optional<Drive> map;
    if (project.map) map = open_drive(*project.map, job);
    return std::make_shared<Study>(std::move(drive), std::move(map),
                                   project.configuration.overrides, job);
}

}  // namespace loopscope
