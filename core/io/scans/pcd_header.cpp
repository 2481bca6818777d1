#include "core/io/scans/pcd_header.h"

#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <map>

#include "core/base/error.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::size_t kMostPcdHeaderLines = 200;

struct Entry {
    std::size_t line = 0;
    std::vector<std::string_view> words;
};

class HeaderLines {
public:
    HeaderLines(std::string_view content, std::filesystem::path file) : file_(std::move(file)) {
        if (content.starts_with("\xEF\xBB\xBF")) bytes_ = 3;
        for (std::size_t line = 1; !has("data"); ++line) {
            if (bytes_ >= content.size() || line > kMostPcdHeaderLines) {
                throw InputError(file_,
                                 "its header has no DATA line. The file is cut off, or is "
                                 "not a PCD file. Export it again.");
            }
            const std::size_t end = std::min(content.find('\n', bytes_), content.size() - 1) + 1;
            if (end - bytes_ > kLongestLine)
                throw InputError(file_, line,
                                 "the line is over 1 MiB long. This is not a PCD file.");
            const auto words = split_words(content.substr(bytes_, end - bytes_));
            bytes_ = end;
            if (!words.empty())
                entries_[lower_case(words[0])] = {line, {words.begin() + 1, words.end()}};
        }
    }

    std::size_t bytes() const { return bytes_; }
    bool has(const std::string& key) const { return entries_.contains(key); }

    const Entry& entry(const std::string& key) const {
        if (has(key)) return entries_.at(key);
        throw InputError(file_, fmt::format("its header has no {} line. Export it again.", key));
    }

    InputError error(const std::string& key, const std::string& problem) const {
        return {file_, entry(key).line, problem + " Mend the header, or export the scan again."};
    }

    std::string word(const std::string& key, std::size_t index) const {
        if (index < entry(key).words.size()) return lower_case(entry(key).words[index]);
        throw error(key, fmt::format("value {} of the {} line is missing.", index + 1, key));
    }

    std::size_t whole(const std::string& key, std::size_t index, std::size_t most) const {
        const std::string text = word(key, index);
        const double number = parse_number(text).value_or(-1);
        if (number >= 0 && number <= static_cast<double>(most) && number == std::floor(number)) {
            return static_cast<std::size_t>(number);
        }
        throw error(key, fmt::format("{} is {}, but must be a whole number up to {}.", key,
                                     excerpt(text), with_commas(most)));
    }

private:
    std::filesystem::path file_;
    std::map<std::string, Entry> entries_;
    std::size_t bytes_ = 0;
};

void add_field(const HeaderLines& lines, std::size_t index, PointLayout& layout) {
    const std::string type = lines.word("type", index);
    const std::size_t size = lines.whole("size", index, 8);
    const bool is_real = type == "f" && (size == 4 || size == 8);
    const bool is_whole = (type == "i" || type == "u") && std::has_single_bit(size);
    if (!is_real && !is_whole) {
        throw lines.error("type",
                          fmt::format("there is no type {} of {} bytes.", excerpt(type), size));
    }
    layout.add(lines.word("fields", index), type[0], size,
               lines.has("count") ? lines.whole("count", index, kMostFields) : 1);
}

}  // namespace

PcdHeader parse_pcd_header(std::string_view content, const std::filesystem::path& file,
                           std::size_t most_points) {
    const HeaderLines lines(content, file);
    PcdHeader header{.encoding = lines.word("data", 0),
                     .bytes = lines.bytes(),
                     .lines = lines.entry("data").line};
    for (std::size_t index = 0; index < lines.entry("fields").words.size(); ++index)
        add_field(lines, index, header.layout);
    if (lines.has("points")) {
        header.points = lines.whole("points", 0, most_points);
    } else {
        const std::size_t width = lines.whole("width", 0, most_points);
        header.points =
            width * lines.whole("height", 0, most_points / std::max<std::size_t>(width, 1));
    }
    return header;
}

}  // namespace loopscope
