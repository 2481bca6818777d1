#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace loopscope {

struct NumberRow {
    std::size_t line = 0;
    std::vector<double> values;
    std::string first_text;  // a double cannot hold a stamp in nanoseconds
};

/// The numbers of one line, split at white space, commas or semicolons. Where commas do not
/// separate, they are decimal commas. Quotes are dropped.
std::vector<std::string> split_cells(std::string_view line);

/// Where a comment begins. A spreadsheet's #N/A or #VALUE! is a damaged value, and no comment.
std::size_t comment_start(std::string_view line);

/// Reads rows of finite numbers, all of one length. `#` comments, blank lines, and title or header
/// lines above the first row are passed over; anything else that is not a number is an error.
std::vector<NumberRow> read_number_table(const std::filesystem::path& file);

enum class NonFinite { refused, kept };

/// A row whose cells need not all be numbers.
struct TextRow {
    const std::filesystem::path& file;
    std::size_t line;
    const std::vector<std::string>& cells;
    const std::vector<std::string>& names;  // in lower case; empty if the file names no columns

    /// Throws InputError if the cell is not a number.
    double number(std::size_t column, NonFinite non_finite = NonFinite::refused) const;
};

/// What to do with a last line that a killed writer left unfinished.
enum class CutLine { refused, left_out };

/// Visits rows of one length, of which there is at least one. Returns a warning if the last line
/// was left out, and else nothing.
std::string for_each_text_row(const std::filesystem::path& file,
                              const std::function<void(const TextRow&)>& visit,
                              CutLine cut_line = CutLine::refused);

/// read_number_table for a large file, whose rows are not kept.
void for_each_number_row(const std::filesystem::path& file, NonFinite non_finite,
                         const std::function<void(NumberRow)>& visit);

}  // namespace loopscope
