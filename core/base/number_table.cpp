#include "core/base/number_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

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

bool commas_separate(std::string_view line) {
    if (line.find(';') != std::string_view::npos) return false;
    return std::ranges::any_of(split_words(line), [](std::string_view word) {
        const auto commas = std::ranges::count(word, ',');
        return commas > 1 || (commas == 1 && (word.starts_with(',') || word.ends_with(',') ||
                                              word.find('.') != std::string_view::npos));
    });
}

/// A first row with one damaged value must not pass for a title.
bool is_title(const std::vector<std::string>& cells) {
    const auto numbers = std::ranges::count_if(
        cells, [](const std::string& cell) { return parse_number(cell).has_value(); });
    return 2 * static_cast<std::size_t>(numbers) <= cells.size();
}

/// Of a row of units under the names.
bool is_unit(std::string_view cell) {
    static const std::set<std::string_view> kUnits = {"",   "-",  "m",   "s",  "ms",
                                                      "us", "ns", "deg", "rad"};
    return kUnits.contains(cell) || cell.starts_with('(') || cell.starts_with('[');
}

/// Names may hold spaces, as in "x [m]", so each separator is tried until the count fits.
std::vector<std::string> column_names(std::string_view heading, std::size_t columns) {
    const std::string plain = with_plain_characters(lower_case(heading));
    for (const char separator : {';', ',', '\t', ' '}) {
        auto pieces = separator == ' ' ? split_words(plain) : split(plain, separator);
        std::ranges::transform(pieces, pieces.begin(), trim);
        while (!pieces.empty() && pieces.back().empty()) pieces.pop_back();
        if (pieces.size() == columns && !std::ranges::all_of(pieces, is_unit))
            return {pieces.begin(), pieces.end()};
    }
    return {};
}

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
    std::string plain = with_plain_characters(line);
    std::ranges::replace(plain, ',', commas_separate(plain) ? ';' : '.');
    const bool separated = plain.find(';') != std::string::npos;
    std::vector<std::string> cells;
    for (const auto cell : separated ? split(plain, ';') : split_words(plain)) {
        cells.emplace_back(trim(cell));
    }
    while (!cells.empty() && cells.back().empty()) cells.pop_back();
    return cells;
}

double TextRow::number(std::size_t column, NonFinite non_finite) const {
    const auto value = parse_number(cells[column]);
    if (value && (non_finite == NonFinite::kept || std::isfinite(*value))) return *value;
    throw InputError(file, line,
                     fmt::format("value {} is {}, which is not a finite number. Mend it, or start "
                                 "the line with # to leave it out.",
                                 column + 1, excerpt(cells[column])));
}

void for_each_text_row(const std::filesystem::path& file,
                       const std::function<void(const TextRow&)>& visit) {
    const std::string text = read_text(file);
    std::vector<std::string_view> headings;
    std::vector<std::string> names;
    std::size_t titles = 0;
    std::size_t first_line = 0;
    std::size_t columns = 0;
    for (const auto& [line, whole_line] : Lines(text, file)) {
        const std::size_t comment = comment_start(whole_line);
        const auto cells = split_cells(whole_line.substr(0, comment));
        if (cells.empty()) {
            if (columns == 0 && comment != std::string_view::npos)
                headings.push_back(whole_line.substr(comment + 1));
        } else if (columns == 0 && is_title(cells) && ++titles <= kMostTitleLines) {
            headings.push_back(whole_line);
        } else {
            if (columns == 0) {
                std::tie(first_line, columns) = std::pair(line, cells.size());
                for (; names.empty() && !headings.empty(); headings.pop_back())
                    names = column_names(headings.back(), columns);
            }
            if (cells.size() != columns) {
                throw InputError(file, line,
                                 fmt::format("found {}, but line {} has {}. The file may be cut "
                                             "off; mend or remove the line.",
                                             counted(cells.size(), "value"), first_line, columns));
            }
            visit({file, line, cells, names});
        }
    }
    if (columns == 0) throw InputError(file, "has no row of numbers. Check the path.");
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
