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

struct NumberTable {
    std::vector<std::string> column_names;  // in lower case; empty if the file names none
    std::vector<NumberRow> rows;            // at least one, all of one length, all finite
};

/// The numbers of one line, split at white space, commas or semicolons. Where commas do not
/// separate, they are decimal commas. Quotes are dropped.
std::vector<std::string> split_cells(std::string_view line);

/// Where a comment begins. A spreadsheet's #N/A or #VALUE! is a damaged value, and no comment.
std::size_t comment_start(std::string_view line);

/// Reads rows of numbers. `#` comments, blank lines, and title or header lines above the first row
/// are passed over; anything else that is not a number is an error.
NumberTable read_number_table(const std::filesystem::path& file);

enum class NonFinite { refused, kept };

/// The same for a large file, whose rows are not kept. Gives the column names.
std::vector<std::string> for_each_number_row(const std::filesystem::path& file,
                                             NonFinite non_finite,
                                             const std::function<void(NumberRow)>& visit);

}  // namespace loopscope
