#include "core/base/number_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "core/base/calendar.h"
#include "core/base/error.h"
#include "core/base/text.h"

namespace loopscope {
namespace {

constexpr std::size_t kMostTitleLines = 20;

/// Spreadsheets and word processors put these in place of the plain characters.
std::string with_plain_characters(std::string_view line) {
    std::string plain(line);
    std::erase(plain, '"');
    for (const auto& [fancy, simple] : {std::pair("\u00A0", " "), std::pair("\u2212", "-")}) {
        for (auto at = plain.find(fancy); at != std::string::npos; at = plain.find(fancy, at)) {
            plain.replace(at, std::string_view(fancy).size(), simple);
        }
    }
    return plain;
}

/// The line with each number such as 1,200.5 written plainly. Between commas, that is a guess
/// unless the number is in quotes.
std::string without_thousands(std::string_view line) {
    std::string plain;
    std::size_t start = 0;  // This is where the present number begins in `plain`.
    for (const char letter : line) {
        const bool is_digit = letter >= '0' && letter <= '9';
        if (letter == '.') {
            // The groups are taken from the decimal point backwards.
            for (std::size_t end = plain.size();
                 end >= start + 5 && plain[end - 4] == ',' && plain.find(',', end - 3) >= end;
                 end -= 4)
                plain.erase(end - 4, 1);
        }
        plain += letter;
        if (!is_digit && letter != ',') start = plain.size();
    }
    return plain;
}

/// Takes the separators of thousands out of the numbers where they cannot separate cells.
std::string without_sure_thousands(std::string_view line) {
    if (line.find(',') == std::string_view::npos) return std::string(line);
    if (line.find_first_of(";\t") != std::string_view::npos) return without_thousands(line);
    std::string plain;
    bool is_quoted = false;
    for (const std::string_view piece : split(line, '"')) {
        const std::string number = is_quoted ? without_thousands(piece) : "";
        plain += parse_number(trim(number)) ? number : piece;
        is_quoted = !is_quoted;
    }
    return plain;
}

bool commas_separate(std::string_view line) {
    if (line.find(';') != std::string_view::npos) return false;
    return std::ranges::any_of(split_words(line), [](std::string_view word) {
        const auto commas = std::ranges::count(word, ',');
        return commas > 1 || (commas == 1 && (word.starts_with(',') || word.ends_with(',') ||
                                              word.find('.') != std::string_view::npos));
    });
}

/// A first row with one damaged value must not pass for a title.
bool is_title(std::span<const std::string> cells) {
    const auto numbers = std::ranges::count_if(cells, [](const std::string& cell) {
        return parse_number(cell) || parse_calendar_time(cell);
    });
    return 2 * static_cast<std::size_t>(numbers) <= cells.size();
}

/// Tells whether a cell can belong to a row of units under the column names.
bool is_unit(std::string_view cell) {
    static const std::set<std::string_view> kUnits = {"",   "-",  "m",   "s",       "ms",
                                                      "us", "ns", "deg", "degrees", "rad"};
    return kUnits.contains(cell) || cell.starts_with('(') || cell.starts_with('[');
}

/// Names may hold spaces, as in "x [m]", so each separator is tried until the count fits. It may
/// be that of the row's values, or that of its cells with the empty ones at its end.
std::vector<std::string> column_names(std::string_view heading, std::size_t values,
                                      std::size_t cells) {
    const std::string plain = with_plain_characters(lower_case(heading));
    for (const char separator : {';', ',', '\t', ' '}) {
        auto pieces = separator == ' ' ? split_words(plain) : split(plain, separator);
        std::ranges::transform(pieces, pieces.begin(), trim);
        while (!pieces.empty() && pieces.back().empty()) pieces.pop_back();
        // Between spaces, a unit belongs to the name before it.
        for (std::size_t i = pieces.size(); separator == ' ' && pieces.size() > cells && i-- > 1;) {
            if (!is_unit(pieces[i]) || is_unit(pieces[i - 1])) continue;
            pieces[i - 1] = {pieces[i - 1].data(), pieces[i].data() + pieces[i].size()};
            pieces.erase(pieces.begin() + static_cast<std::ptrdiff_t>(i));
        }
        if (pieces.size() >= values && pieces.size() <= cells &&
            !std::ranges::all_of(pieces, is_unit))
            return {pieces.begin(), pieces.end()};
    }
    return {};
}

/// The cells of a line, with the empty ones at its end. A date and its time of day are one cell.
std::vector<std::string> all_cells(std::string_view line) {
    std::string plain = with_plain_characters(without_sure_thousands(line));
    std::ranges::replace(plain, ',', commas_separate(plain) ? ';' : '.');
    const bool separated = plain.find(';') != std::string::npos;
    std::vector<std::string> cells;
    for (const auto cell : separated ? split(plain, ';') : split_words(plain)) {
        if (!cells.empty() && cell.find(':') != std::string_view::npos &&
            parse_calendar_time(fmt::format("{} {}", cells.back(), trim(cell)))) {
            cells.back() += fmt::format(" {}", trim(cell));
        } else {
            cells.emplace_back(trim(cell));
        }
    }
    // A spreadsheet writes a tab before each empty cell too.
    if (const std::size_t last = plain.find_last_not_of('\t'); !separated && !cells.empty())
        cells.resize(cells.size() + plain.size() - last - 1);
    return cells;
}

std::size_t count_values(const std::vector<std::string>& cells) {
    std::size_t count = cells.size();
    while (count > 0 && cells[count - 1].empty()) --count;
    return count;
}

/// Throws InputError if the line has too many values only because of a number such as 1,200.5.
void refuse_thousands(const std::filesystem::path& file, Lines::Line line, std::size_t expected) {
    const std::size_t values = count_values(all_cells(line.text));
    if (values > expected && count_values(all_cells(without_thousands(line.text))) == expected)
        throw InputError(file, line.number,
                         fmt::format("found {} where {} belong, since a comma seems to separate "
                                     "thousands, as in 1,200.5. Write such numbers as 1200.5.",
                                     counted(values, "value"), expected));
}

/// Tells an unfinished last line from the shape of the rows above it.
class RowShape {
public:
    void add(const std::vector<std::string>& cells) {
        const std::size_t decimals = decimals_of(cells);
        fewest_decimals_ = std::min(fewest_decimals_, decimals);
        most_decimals_ = std::max(most_decimals_, decimals);
        fewest_values_ = std::min(fewest_values_, count_values(cells));
        ++rows_;
    }

    /// A cut within the last number shows only where all rows write it to one length.
    bool is_cut(const std::vector<std::string>& cells) const {
        constexpr std::size_t kFixedDecimals = 4;
        if (rows_ < 2) return false;
        return count_values(cells) < fewest_values_ || cells.back() == "-" ||
               (fewest_decimals_ == most_decimals_ && most_decimals_ >= kFixedDecimals &&
                decimals_of(cells) < most_decimals_);
    }

private:
    static std::size_t decimals_of(const std::vector<std::string>& cells) {
        const std::string& last = cells[count_values(cells) - 1];
        return last.size() - std::min(last.find('.'), last.size());
    }

    std::size_t rows_ = 0;
    std::size_t fewest_values_ = SIZE_MAX;
    std::size_t fewest_decimals_ = SIZE_MAX;
    std::size_t most_decimals_ = 0;
};

}  // namespace

std::size_t comment_start(std::string_view line) {
    const std::size_t hash = line.find('#');
    if (hash == std::string_view::npos) return hash;
    const std::string_view word = line.substr(hash, line.find_first_of(" \t,;", hash) - hash);
    const bool shouts = word.size() > 3 && std::ranges::none_of(word, [](char letter) {
                            return letter >= 'a' && letter <= 'z';
                        });
    return word == "#N/A" || (shouts && (word.ends_with('!') || word.ends_with('?')))
               ? std::string_view::npos
               : hash;
}

std::vector<std::string> split_cells(std::string_view line) {
    std::vector<std::string> cells = all_cells(line);
    cells.resize(count_values(cells));
    return cells;
}

double TextRow::number(std::size_t column, NonFinite non_finite) const {
    const auto value = parse_number(cells[column]);
    if (value && (non_finite == NonFinite::kept || std::isfinite(*value))) return *value;
    // Where a row may not be left out, the rows are counted, and one less would shift the rest.
    const char* other_way =
        non_finite == NonFinite::kept ? ", or start the line with # to leave it out" : "";
    if (cells[column].empty())
        throw InputError(
            file, line,
            fmt::format("column {}{} is empty. Export the file again with all its columns{}.",
                        column + 1, names.empty() ? "" : " (" + excerpt(names[column]) + ")",
                        other_way));
    throw InputError(file, line,
                     fmt::format("value {} is {}, which is not a finite number. Mend it{}.",
                                 column + 1, excerpt(cells[column]), other_way));
}

std::string for_each_text_row(const std::filesystem::path& file,
                              const std::function<void(const TextRow&)>& visit, CutLine cut_line) {
    const std::string text = read_text(file);
    std::vector<std::string_view> headings;
    std::vector<std::string> names;
    std::size_t titles = 0;
    std::size_t first_line = 0;
    std::size_t columns = 0;
    std::size_t first_cells = 0;
    RowShape shape;
    for (const auto& [line, whole_line] : Lines(text, file)) {
        const std::size_t comment = comment_start(whole_line);
        std::vector<std::string> cells = all_cells(whole_line.substr(0, comment));
        const std::size_t values = count_values(cells);
        if (values == 0) {
            if (columns == 0 && comment != std::string_view::npos)
                headings.push_back(whole_line.substr(comment + 1));
            continue;
        }
        if (columns == 0 && is_title(std::span(cells).first(values)) &&
            ++titles <= kMostTitleLines) {
            headings.push_back(whole_line);
            continue;
        }
        if (columns == 0) {
            if (!headings.empty())
                refuse_thousands(file, {line, whole_line}, split(headings.back(), ',').size());
            for (; names.empty() && !headings.empty(); headings.pop_back())
                names = column_names(headings.back(), values, cells.size());
            std::tie(first_line, first_cells) = std::pair(line, cells.size());
            columns = std::max(values, names.size());
        }
        const bool has_no_end = whole_line.data() + whole_line.size() == text.data() + text.size();
        if (cut_line == CutLine::left_out && has_no_end && shape.is_cut(cells))
            return fmt::format("{}, line {}: the last line is cut off, and is left out.",
                               file.string(), line);
        // A named column, such as one of remarks, may be empty in some rows.
        if (values != columns && (names.empty() || cells.size() != first_cells)) {
            refuse_thousands(file, {line, whole_line}, columns);
            throw InputError(
                file, line,
                fmt::format(
                    "found {} where the first row has {}. Mend this line, unless line {} is the "
                    "one that is cut off. Remove a line only if the rows have times.",
                    counted(values, "value"), columns, first_line));
        }
        shape.add(cells);
        cells.resize(columns);
        visit({file, line, cells, names});
    }
    if (columns == 0) throw InputError(file, "has no row of numbers. Check the path.");
    return {};
}

void for_each_number_row(const std::filesystem::path& file, NonFinite non_finite,
                         const std::function<void(NumberRow)>& visit) {
    for_each_text_row(file, [&](const TextRow& text) {
        NumberRow row{.line = text.line, .first_text = text.cells.front()};
        for (std::size_t column = 0; column < text.cells.size(); ++column)
            row.values.push_back(text.number(column, non_finite));
        visit(std::move(row));
    });
}

std::vector<NumberRow> read_number_table(const std::filesystem::path& file) {
    std::vector<NumberRow> rows;
    for_each_number_row(file, NonFinite::refused,
                        [&](NumberRow row) { rows.push_back(std::move(row)); });
    return rows;
}

}  // namespace loopscope
