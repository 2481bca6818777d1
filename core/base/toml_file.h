#pragma once

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <vector>

#include "core/base/error.h"

namespace loopscope {

/// Parses TOML; `file` names the text in messages.
toml::table parse_toml(std::string_view text, const std::filesystem::path& file);

/// The text in quotes, escaped. Throws InputError if it is not UTF-8.
std::string toml_string(const std::string& text);

/// An error that names the file and line of `node`.
InputError error_at(const toml::node& node, const std::string& problem);

/// Typed reading of one table, with errors that name the line.
class TomlReader {
public:
    explicit TomlReader(const toml::node& table);

    /// Refuses any other key, so that a misspelt one is not passed over in silence.
    void allow_only(const std::vector<std::string>& keys) const;

    /// Refuses a `format_version` above `newest`. A file without one is of version 1.
    void check_format_version(int newest) const;

    const toml::table& entries() const { return *table_; }
    bool has(std::string_view key) const { return table_->contains(key); }
    const toml::node& node(std::string_view key) const;

    std::string text(std::string_view key) const;
    std::string text_or(std::string_view key, const std::string& fallback) const;
    bool flag(std::string_view key) const;
    double number(std::string_view key, double min, double max) const;
    int whole(std::string_view key, int min, int max) const;

    /// The items of an array; none if the key is absent.
    std::vector<const toml::node*> items(std::string_view key) const;

    /// An array of exactly `count` numbers, none of a magnitude above `largest`.
    static std::vector<double> numbers(const toml::node& array, std::size_t count, double largest);

private:
    const toml::table* table_;
};

}  // namespace loopscope
