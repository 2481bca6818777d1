#include "core/base/text.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

#include "core/base/encoding.h"
#include "core/base/error.h"
#include "core/base/files.h"
#include "core/base/limits.h"

namespace loopscope {
namespace {

constexpr std::string_view kWhiteSpace = " \t\r\n\v\f";
constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char letter : a) {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j) {
            const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

}  // namespace

std::string read_text(const fs::path& file) {
    return decode_text(read_file(file), file);
}

std::string decode_text(std::string raw, const fs::path& file) {
    if (const char* encoding = wide_encoding(raw)) raw = to_utf8(std::move(raw), encoding, file);
    if (raw.find('\0') != std::string::npos) {
        throw InputError(file, "holds binary data where text was expected. Check the path.");
    }
    std::string text;
    text.reserve(raw.size());
    for (std::size_t i = raw.starts_with(kUtf8Mark) ? kUtf8Mark.size() : 0; i < raw.size(); ++i) {
        if (raw[i] != '\r') {
            text += raw[i];
        } else if (raw[i + 1] != '\n') {
            text += '\n';
        }
    }
    if (text.ends_with('\x1A')) text.pop_back();  // the end-of-file mark of DOS tools
    return text;
}

Lines& Lines::operator++() {
    has_ended_ = rest_.empty();
    line_ = {line_.number + 1, rest_.substr(0, rest_.find('\n'))};
    if (line_.text.size() > kLongestLine)
        throw InputError(file_, line_.number,
                         "the line is over 1 MiB long. Check that this is the right file, and that "
                         "it has line ends.");
    rest_.remove_prefix(std::min(line_.text.size() + 1, rest_.size()));
    return *this;
}

std::string_view trim(std::string_view text) {
    const std::size_t first = text.find_first_not_of(kWhiteSpace);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(kWhiteSpace) - first + 1);
}

std::string lower_case(std::string_view text) {
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
    }
    return lower;
}

std::vector<std::string_view> split(std::string_view text, char separator) {
    std::vector<std::string_view> pieces;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        pieces.push_back(text.substr(start, end - start));
        start = end + 1;
    }
    return pieces;
}

std::vector<std::string_view> split_words(std::string_view text) {
    std::vector<std::string_view> words;
    for (std::size_t start = text.find_first_not_of(kWhiteSpace); start < text.size();) {
        const std::size_t end = std::min(text.find_first_of(kWhiteSpace, start), text.size());
        words.push_back(text.substr(start, end - start));
        start = text.find_first_not_of(kWhiteSpace, end);
    }
    return words;
}

std::optional<double> parse_number(std::string_view text) {
    if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
    double number = 0;
    const char* end = text.data() + text.size();
    const auto [stop, error] = std::from_chars(text.data(), end, number);
    if (error != std::errc() || stop != end) return std::nullopt;
    return number;
}

std::optional<double> parse_typed_number(std::string_view text) {
    if (const auto number = parse_number(text)) return number;
    std::string with_point(text);
    std::ranges::replace(with_point, ',', '.');
    return parse_number(with_point);
}

std::string excerpt(std::string_view text) {
    constexpr std::size_t kLongest = 48;
    std::string shown(text.substr(0, kLongest));
    std::ranges::replace_if(
        shown, [](unsigned char letter) { return letter < ' ' || letter > '~'; }, '?');
    return fmt::format("\"{}{}\"", shown, text.size() > kLongest ? "..." : "");
}

std::string valid_utf8(std::string_view text) {
    using nlohmann::json;
    return json::parse(json(text).dump(-1, ' ', false, json::error_handler_t::replace));
}

std::string fixed(double value, int decimals) {
    const bool rounds_to_zero = std::abs(value) < 0.5 * std::pow(10.0, -decimals);
    return fmt::format("{:.{}f}", rounds_to_zero ? 0.0 : value, decimals);
}

std::string with_commas(std::size_t count) {
    if (count < 1000) return std::to_string(count);
    return fmt::format("{},{:03}", with_commas(count / 1000), count % 1000);
}

std::string counted(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", with_commas(count), noun, count == 1 ? "" : "s");
}

std::string csv_text(std::string_view text) {
    std::string cell = text.find_first_of("=+-@\t\r") == 0 ? "'" : "";
    for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
    return cell.find_first_of(",;\"\n\r") == std::string::npos ? cell : '"' + cell + '"';
}

std::string join(const std::vector<std::string>& pieces, std::string_view separator) {
    return fmt::format("{}", fmt::join(pieces, separator));
}

std::string suggestion(std::string_view word, const std::vector<std::string>& names) {
    const std::string lower = lower_case(word.substr(0, 100));
    const auto distance = [&](const std::string& name) {
        return name.ends_with("." + lower) ? 0 : edit_distance(lower, name);
    };
    const auto nearest = std::ranges::min_element(names, {}, distance);
    if (nearest == names.end() || distance(*nearest) > 1 + lower.size() / 4) return {};
    return fmt::format(" Did you mean {}?", *nearest);
}

}  // namespace loopscope
