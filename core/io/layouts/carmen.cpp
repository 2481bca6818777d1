#include <fmt/format.h>
#include <algorithm>

#include "core/base/byte_file.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/io/bags/compression.h"
#include "core/io/layouts/layout.h"
#include "core/io/scans/carmen_log.h"

namespace loopscope {
namespace {

constexpr float kNearestReturnM = 0.05F;

std::string read_log_text(const fs::path& file, std::vector<std::string>& warnings) {
    std::string bytes = read_file(file);
    if (const Compression compression = compression_of(bytes); compression != Compression::none) {
        Unpacked log = decompress(bytes, compression, kLargestBlock);
        if (log.bytes.size() > kLargestBlock)
            throw InputError(file, "holds over 1 GiB, which is the limit. Split the log.");
        if (!log.is_whole)
            warnings.push_back(file.string() +
                               ": it is cut off or damaged, and is read as far as it can be "
                               "decompressed. Copy it again.");
        bytes = std::move(log.bytes);
    }
    return decode_text(std::move(bytes), file);
}

/// The front laser comes first. Many logs have each scan in both forms, and ROBOTLASER1 states its
/// angles.
std::vector<std::string> kinds_in(const std::map<std::string, CarmenStream>& streams) {
    std::vector<std::string> kinds;
    for (const auto& [kind, stream] : streams) kinds.push_back(kind);
    std::ranges::stable_sort(kinds, {}, [&](const std::string& kind) {
        return std::tuple(kind != "FLASER" && kind != "ROBOTLASER1",
                          -std::ssize(streams.at(kind).scans), kind != "ROBOTLASER1");
    });
    return kinds;
}

}  // namespace

bool is_carmen_log(const fs::path& file) {
    constexpr std::size_t kHeadBytes = std::size_t{1} << 20;  // This holds a whole block of bzip2.
    std::error_code ignored;
    if (!fs::is_regular_file(file, ignored)) return false;
    if (extension_of(file) == ".clf" || extension_of(file.stem()) == ".clf") return true;
    try {
        std::string head = ByteFile(file).read(0, kHeadBytes);
        head = decompress(head, compression_of(head), kHeadBytes).bytes;
        std::erase(head, '\0');  // UTF-16 has these between the letters.
        return head.find("FLASER") != std::string::npos ||
               head.find("ROBOTLASER") != std::string::npos;
    } catch (const InputError&) {
        return false;  // Whatever reads the file reports that.
    }
}

std::optional<Recording> locate_carmen(const Opening& opening) {
    const fs::path& file = opening.path;
    if (opening.source.format == "carmen" ? fs::is_directory(file) : !is_carmen_log(file))
        return std::nullopt;
    Recording recording{.name = file.filename(), .folder = file.parent_path()};
    auto streams = parse_carmen_log(read_log_text(file, recording.warnings), file, opening.job);
    if (streams.empty())
        throw InputError(file,
                         "has no FLASER or ROBOTLASER1 line, which hold a scan with its pose. "
                         "Check that it is a CARMEN log of a robot with a laser.");
    recording.topic = choose_topic(kinds_in(streams), opening.source.topic, "laser message", file);
    CarmenStream& stream = streams.at(recording.topic.taken);
    recording.scan_format = recording.topic.taken;
    recording.scans.assign(stream.scans.size(), file);
    report_left_out(stream.failures, "line", recording);
    if (stream.has_guessed_angles)
        recording.warnings.push_back(fmt::format(
            "{}: it does not say how far apart its rays are, so they are taken to span 180°, or "
            "100° if they are 400. If walls look bent, add the line PARAM "
            "laser_front_laser_resolution DEGREES at its top.",
            recording.name));
    recording.stamps_ns = std::move(stream.stamps_ns);
    // A log without odometry has one pose throughout.
    if (path_length_m(stream.odometry) > 0)
        recording.odometry = {.file = file,
                              .form = "the laser poses of " + recording.topic.taken,
                              .poses = std::move(stream.odometry)};
    recording.read_points = [scans = std::make_shared<const std::vector<LaserRays>>(std::move(
                                 stream.scans))](std::size_t scan, const ScanFile& place) {
        return points_of_rays((*scans)[scan], kNearestReturnM, HUGE_VALF, place);
    };
    return recording;
}

}  // namespace loopscope
