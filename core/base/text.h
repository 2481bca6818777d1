#pragma once

#include <filesystem>
#include <iterator>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace loopscope {

/// A text file as UTF-8 with `\n` line ends, whatever its byte-order mark, UTF-16 or line ends.
std::string read_text(const std::filesystem::path& file);

/// The same for bytes that came from this file.
std::string decode_text(std::string raw, const std::filesystem::path& file);

/// The lines of a text with their numbers, one at a time. A line over 1 MiB gives InputError.
class Lines {
public:
    struct Line {
        std::size_t number;
        std::string_view text;
    };

    Lines(std::string_view text, const std::filesystem::path& file, std::size_t lines_before = 0)
        : rest_(text), file_(file), line_{lines_before} {
        ++*this;
    }

    Lines begin() const { return *this; }
    std::default_sentinel_t end() const { return {}; }
    bool operator==(std::default_sentinel_t) const { return has_ended_; }
    Line operator*() const { return line_; }
    Lines& operator++();

private:
    std::string_view rest_;
    const std::filesystem::path& file_;
    Line line_;
    bool has_ended_ = false;
};

std::string_view trim(std::string_view text);
std::string lower_case(std::string_view text);

/// The pieces between separators, empty ones included.
std::vector<std::string_view> split(std::string_view text, char separator);

/// The pieces between runs of white space.
std::vector<std::string_view> split_words(std::string_view text);

/// The number that the whole text spells, in any locale. `nan` and `inf` count as numbers.
std::optional<double> parse_number(std::string_view text);

/// The same, or a number with a decimal comma.
std::optional<double> parse_typed_number(std::string_view text);

/// Text from a file, shortened and made printable for a message.
std::string excerpt(std::string_view text);

/// The text with U+FFFD in place of each byte that is not UTF-8, as a file's name may hold.
std::string valid_utf8(std::string_view text);

/// Formats a number with that many decimals. It never gives "-0.0".
std::string fixed(double value, int decimals);

/// 12345 as "12,345".
std::string with_commas(std::size_t count);

/// "1 scan", "1,141 scans".
std::string counted(std::size_t count, std::string_view noun);

/// A CSV cell that a spreadsheet takes as this text, and never as a formula.
std::string csv_text(std::string_view text);

std::string join(const std::vector<std::string>& pieces, std::string_view separator = ", ");

/// " Did you mean NAME?" for the name nearest to a misspelt word, or nothing if none is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& names);

}  // namespace loopscope
