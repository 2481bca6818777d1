#include "core/base/toml_file.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/base/text.h"

namespace loopscope {

namespace {

/// People type decimal commas, and TRUE.
std::string as_strict_toml(std::string_view line) {
    const std::size_t equals = line.find('=');
    if (equals == std::string_view::npos) return std::string(line);
    std::string value =
        lower_case(trim(line.substr(equals + 1, line.find('#', equals) - equals - 1)));
    const bool has_decimal_comma =
        !parse_number(value) && parse_typed_number(value) && !value.ends_with(',');
    if (!has_decimal_comma && value != "true" && value != "false") return std::string(line);
    std::ranges::replace(value, ',', '.');
    return fmt::format("{}= {}", line.substr(0, equals), value);
}

}  // namespace

toml::table parse_toml(std::string_view text, const std::filesystem::path& file) {
    std::string strict;
    // The parser recurses once for each dot of a key, without a limit of its own.
    constexpr std::size_t kLongestLine = 8192;
    for (const auto& [number, line] : Lines(text, file)) {
        if (line.size() > kLongestLine) {
            throw InputError(file, number, "the line is over 8,192 characters long. Break it up.");
        }
        strict += as_strict_toml(line) + "\n";
    }
    try {
        return toml::parse(strict, file.string());
    } catch (const toml::parse_error& error) {
        throw InputError(file, error.source().begin.line,
                         fmt::format("{}. The file must be TOML in UTF-8, with lines such as "
                                     "range_m = 40.5 or name = \"text\".",
                                     error.description()));
    }
}

std::string toml_string(const std::string& text) {
    if (const std::string valid = valid_utf8(text); valid != text)
        throw InputError(
            fmt::format("The name {} is not UTF-8, so it cannot be saved in this file. Rename that "
                        "folder or file.",
                        valid));
    std::string quoted = "\"";
    for (const char letter : text) {
        if (letter == '"' || letter == '\\') quoted += '\\';
        const bool is_control = static_cast<unsigned char>(letter) < ' ' || letter == '\x7F';
        quoted += is_control ? fmt::format("\\u{:04X}", int{letter}) : std::string(1, letter);
    }
    return quoted + '"';
}

InputError error_at(const toml::node& node, const std::string& problem) {
    const toml::source_region& source = node.source();
    return {source.path ? *source.path : "TOML", source.begin.line, problem};
}

TomlReader::TomlReader(const toml::node& table) : table_(table.as_table()) {
    if (table_ == nullptr) throw error_at(table, "a [table] is expected here, not a single value.");
}

void TomlReader::allow_only(const std::vector<std::string>& keys) const {
    for (const auto& [key, value] : *table_) {
        if (std::ranges::find(keys, key.str()) != keys.end()) continue;
        throw error_at(value,
                       fmt::format("{} is not known here.{} The keys are: {}.", excerpt(key.str()),
                                   suggestion(key.str(), keys), join(keys)));
    }
}

void TomlReader::check_format_version(int newest) const {
    if (!has("format_version")) return;
    const int version = whole("format_version", 1, 1'000'000);
    if (version <= newest) return;
    throw error_at(node("format_version"),
                   fmt::format("the file is in format version {}, and this Loopscope reads up to "
                               "version {}. Update Loopscope.",
                               version, newest));
}

const toml::node& TomlReader::node(std::string_view key) const {
    const toml::node* found = table_->get(key);
    if (found == nullptr) throw error_at(*table_, fmt::format("{} is missing. Add it.", key));
    return *found;
}

std::string TomlReader::text(std::string_view key) const {
    if (auto value = node(key).value<std::string>()) return *value;
    throw error_at(node(key), fmt::format("{} must be text in quotes.", key));
}

bool TomlReader::flag(std::string_view key) const {
    if (const auto* value = node(key).as_boolean()) return value->get();
    throw error_at(node(key), fmt::format("{} must be true or false, with no quotes.", key));
}

std::string TomlReader::text_or(std::string_view key, const std::string& fallback) const {
    return has(key) ? text(key) : fallback;
}

double TomlReader::number(std::string_view key, double min, double max) const {
    const auto value = node(key).value<double>();
    if (value && *value >= min && *value <= max) return *value;
    throw error_at(node(key), fmt::format("{} must be a number from {} to {}, without quotes.", key,
                                          min, max));
}

int TomlReader::whole(std::string_view key, int min, int max) const {
    const double value = number(key, min, max);
    if (value == std::round(value)) return static_cast<int>(value);
    throw error_at(node(key), fmt::format("{} must be a whole number.", key));
}

std::vector<const toml::node*> TomlReader::items(std::string_view key) const {
    std::vector<const toml::node*> items;
    if (!has(key)) return items;
    const toml::array* array = node(key).as_array();
    if (array == nullptr) {
        throw error_at(node(key),
                       fmt::format("{0} must be a list, or tables headed [[{0}]].", key));
    }
    for (const toml::node& item : *array) items.push_back(&item);
    return items;
}

std::vector<double> TomlReader::numbers(const toml::node& array, std::size_t count,
                                        double largest) {
    std::vector<double> numbers;
    const toml::array* items = array.as_array();
    for (std::size_t i = 0; items != nullptr && items->size() == count && i < count; ++i) {
        const auto value = (*items)[i].value<double>();
        if (value && std::abs(*value) <= largest) numbers.push_back(*value);
    }
    if (numbers.size() == count) return numbers;
    throw error_at(
        array, fmt::format("a list of {} numbers within ±{} is expected here.", count, largest));
}

}  // namespace loopscope
