#include "core/io/layouts/bag_parts.h"

#include <fmt/format.h>
#include <algorithm>
#include <cstring>
#include <map>
#include <optional>

#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/io/bags/bag_metadata.h"
#include "core/io/bags/messages.h"
#include "core/io/layouts/folder_listing.h"

namespace loopscope {
namespace {

constexpr std::int64_t kWidestSplitNs = 60'000'000'000;

/// `unzstd` keeps the original beside its output.
fs::path decompressed_if_there(const fs::path& file) {
    fs::path plain = file.parent_path() / file.stem();
    std::error_code error;
    return extension_of(file) == ".zstd" && fs::exists(plain, error) ? plain : file;
}

BagParts listed_parts(const fs::path& metadata) {
    BagParts parts{.are_listed = true};
    std::vector<std::string> missing;
    for (const std::string& name : read_part_names(metadata)) {
        const fs::path file = decompressed_if_there(metadata.parent_path() / name);
        std::error_code error;
        if (!fs::is_regular_file(file, error)) {
            missing.push_back(excerpt(name));
        } else if (std::ranges::count(parts.files, file) == 0) {
            parts.files.push_back(file);
        }
    }
    if (parts.files.empty())
        throw InputError(
            metadata,
            fmt::format("it lists {}, which cannot be found. Copy the whole folder again.",
                        join(missing)));
    if (!missing.empty())
        parts.warnings.push_back(
            fmt::format("{}: it lists {}, which cannot be found. The other "
                        "parts are read.",
                        metadata.string(), join(missing)));
    return parts;
}

/// `rosbag reindex` leaves NAME.orig.bag, and a recorder NAME.bag.active.
bool is_backup(const fs::path& file) {
    const fs::path stem = file.parent_path() / file.stem();
    const std::string extension = extension_of(file);
    const std::string marker = extension_of(stem);
    if (extension == ".zstd" || extension == ".active") return fs::exists(stem);
    return (marker == ".orig" || marker == ".bak" || marker == ".backup") &&
           fs::exists(fs::path(stem).replace_extension(file.extension()));
}

/// Recorders number the parts of a split recording at the ends of their names.
void warn_of_missing_parts(BagParts& parts) {
    constexpr int kMaxMissingParts = 100;
    const auto number_of = [](const fs::path& file) {
        const std::string stem = file.stem().string();
        return parse_number(stem.substr(stem.rfind('_') + 1)).value_or(NAN);
    };
    for (std::size_t i = 1; i < parts.files.size(); ++i) {
        const double step = number_of(parts.files[i]) - number_of(parts.files[i - 1]);
        if (step > 1 && step <= kMaxMissingParts)
            parts.warnings.push_back(fmt::format(
                "{}: part {} is missing, between {} and {}. Copy it to use the whole recording.",
                parts.files[i].parent_path().string(), number_of(parts.files[i - 1]) + 1,
                parts.files[i - 1].filename().string(), parts.files[i].filename().string()));
    }
}

/// The messages of one file and of one kind, in time order.
struct Span {
    std::size_t file = 0;
    const Topic* topic = nullptr;
    std::vector<MessagePlace> messages;

    std::int64_t start_ns() const { return messages.front().time_ns; }
    std::int64_t end_ns() const { return messages.back().time_ns; }
};

std::vector<Span> spans_of(const Bag& bag, bool only_clouds) {
    std::vector<Span> spans;
    for (const auto& [name, topic] : bag.topics()) {
        if (only_clouds && !is_cloud_type(topic.type)) continue;
        std::map<std::size_t, std::vector<MessagePlace>> by_file;
        for (const MessagePlace& place : topic.messages) by_file[place.file].push_back(place);
        for (auto& [file, messages] : by_file) spans.push_back({file, &topic, std::move(messages)});
    }
    std::ranges::stable_sort(spans, {}, &Span::start_ns);
    return spans;
}

/// Whether each of the times of `part` is in `whole`, and a cloud is the same in both.
bool repeats(const Bag& bag, const Span& part, const Span& whole) {
    if (part.topic != whole.topic ||
        !std::ranges::includes(whole.messages, part.messages, {}, &MessagePlace::time_ns,
                               &MessagePlace::time_ns))
        return false;
    const MessagePlace& place = part.messages[part.messages.size() / 2];
    const auto cloud_at = [&](const MessagePlace& at) {
        return decode_cloud(bag.read(at), part.topic->type, part.topic->encoding,
                            {bag.paths()[at.file]});
    };
    const Cloud own = cloud_at(place);
    const Cloud other = cloud_at(
        *std::ranges::lower_bound(whole.messages, place.time_ns, {}, &MessagePlace::time_ns));
    return own.size() == other.size() &&
           (own.empty() || std::memcmp(own.data(), other.data(), own.size() * sizeof(Point)) == 0);
}

InputError separate_recordings(const Bag& bag, std::size_t file, std::size_t other,
                               std::string_view how) {
    return {bag.paths()[file].parent_path(),
            fmt::format("{} and {} {}, so they are separate recordings. Open one, such as {}.",
                        bag.paths()[file].filename().string(),
                        bag.paths()[other].filename().string(), how, bag.paths()[file].string())};
}

/// Two files whose clouds are of the same time; none if there are no such.
std::optional<std::pair<Span, Span>> find_overlap(const Bag& bag) {
    const std::vector<Span> spans = spans_of(bag, true);
    for (auto first = spans.begin(); first != spans.end(); ++first) {
        for (auto second = first + 1; second != spans.end(); ++second) {
            // A recorder that splits may put a message or two on the wrong side.
            const std::int64_t shared_ns =
                std::min(first->end_ns(), second->end_ns()) - second->start_ns();
            const std::int64_t shorter_ns = std::min(first->end_ns() - first->start_ns(),
                                                     second->end_ns() - second->start_ns());
            if (first->topic == second->topic &&
                shared_ns >= std::min<std::int64_t>(1'000'000'000, shorter_ns / 2))
                return std::pair(*first, *second);
        }
    }
    return std::nullopt;
}

}  // namespace

BagParts find_bag_parts(const fs::path& folder) {
    BagParts parts{list_folder(folder)};
    std::erase_if(parts.files,
                  [](const fs::path& file) { return !is_bag_file(file) || is_backup(file); });
    const fs::path metadata = find_entry(folder, {"metadata.yaml"});
    try {
        if (!metadata.empty()) return listed_parts(metadata);
    } catch (const InputError& error) {
        if (parts.files.empty()) parts.why_none = error.what();
        parts.warnings.push_back(
            fmt::format("{} The folder's own bag files are read.", error.what()));
    }
    warn_of_missing_parts(parts);
    return parts;
}

std::vector<std::string> keep_one_recording(Bag& bag) {
    std::vector<std::string> warnings;
    while (auto overlap = find_overlap(bag)) {
        auto& [kept, copy] = *overlap;
        if (copy.messages.size() > kept.messages.size()) std::swap(kept, copy);
        if (!repeats(bag, copy, kept))
            throw separate_recordings(bag, kept.file, copy.file, "overlap in time");
        warnings.push_back(fmt::format("{}: it repeats {}, so it is left out.",
                                       bag.paths()[copy.file].string(),
                                       bag.paths()[kept.file].filename().string()));
        bag.leave_out(copy.file);
    }
    // The parts of a split recording follow each other closely.
    std::map<std::size_t, std::pair<std::int64_t, std::int64_t>> times;
    for (const Span& span : spans_of(bag, false)) {
        auto& [start_ns, end_ns] = times.try_emplace(span.file, span.start_ns(), 0).first->second;
        end_ns = std::max(end_ns, span.end_ns());
    }
    std::vector<std::pair<std::size_t, std::pair<std::int64_t, std::int64_t>>> files(times.begin(),
                                                                                     times.end());
    std::ranges::sort(files, {}, [](const auto& file) { return file.second; });
    std::int64_t reached_ns = files.empty() ? 0 : files[0].second.second;
    for (const auto& [file, span] : files) {
        if (span.first - reached_ns > kWidestSplitNs)
            throw separate_recordings(bag, files[0].first, file,
                                      "were recorded at different times");
        reached_ns = std::max(reached_ns, span.second);
    }
    return warnings;
}

}  // namespace loopscope
