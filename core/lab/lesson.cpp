#include "core/lab/lesson.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "core/base/encoding.h"
#include "core/base/text.h"
#include "core/config/parameter_file.h"

namespace loopscope::lab {
namespace {

constexpr int kFormatVersion = 1;
constexpr double kFarthestM = 200;

template <std::size_t count>
std::vector<std::array<double, count>> read_places(const TomlReader& table, std::string_view key) {
    std::vector<std::array<double, count>> places;
    for (const toml::node* item : table.items(key))
        std::ranges::copy(TomlReader::numbers(*item, count, kFarthestM),
                          places.emplace_back().begin());
    return places;
}

std::vector<std::string> read_texts(const TomlReader& table, std::string_view key) {
    std::vector<std::string> texts;
    for (const toml::node* item : table.items(key)) {
        if (!item->is_string())
            throw error_at(*item, fmt::format("{} is a list of texts. Put each in quotes.", key));
        texts.push_back(item->as_string()->get());
    }
    return texts;
}

void read_setting(std::string_view name, const toml::node& node, ParameterValues& values) {
    const ParameterSpec& parameter = find(name);
    values.set(parameter, from_toml(node, parameter, {}));
}

void read_entry(const TomlReader& table, std::string_view key, const toml::node& node,
                const std::filesystem::path& folder, Step& step) {
    State& state = step.start;
    const std::string name = lower_case(key);
    if (name == "methods") {
        state.methods.clear();
        for (const std::string& text : read_texts(table, key))
            state.methods.push_back(parse_lab_method(text, {}, folder));
        if (state.methods.empty() || state.methods.size() > kMostMethods)
            throw UsageError(fmt::format("methods takes 1 to {} methods.", kMostMethods));
    } else if (name == "set") {
        for (const std::string& text : read_texts(table, key)) {
            for (LabMethod& lab_method : state.methods) lab_method.user_config.assign(text);
        }
    } else if (name == "stages") {
        state.stages = read_texts(table, key);
    } else if (name == "walls") {
        state.sketch.walls = read_places<4>(table, key);
    } else if (name == "poles") {
        state.sketch.poles = read_places<2>(table, key);
    } else if (name == "expect") {
        for (const std::string& text : read_texts(table, key)) step.claims.emplace_back(text);
    } else if (name == "try") {
        for (const auto& [setting, value] : TomlReader(node).entries())
            read_setting(setting.str(), value, step.tried);
    } else if (name != "format_version") {
        read_setting(name, node, state.values);
    }
}

/// The block comes with a blank line for each line above it, so that messages count from the top of
/// the file.
void read_block(const std::string& block, const std::filesystem::path& file, Step& step) {
    const toml::table document = parse_toml(block, file);
    const TomlReader table(document);
    table.check_format_version(kFormatVersion);
    for (const auto& [key, node] : document) {
        try {
            read_entry(table, key.str(), node, file.parent_path(), step);
        } catch (const UsageError& error) {
            throw error_at(node, error.what());
        }
    }
}

}  // namespace

State Step::end() const {
    State state = start;
    state.values.overlay(tried);
    return state;
}

Lesson parse_lesson(std::string_view text, const std::filesystem::path& file) {
    to_utf8(std::string(text), "UTF-8", file);  // a code page would garble the words unnoticed
    Lesson lesson;
    Step preamble;  // its lab is where each step's starts from, and its text opens the first
    const auto current = [&]() -> Step& {
        return lesson.steps.empty() ? preamble : lesson.steps.back();
    };
    std::size_t fence_line = 0;
    std::optional<std::string> block;
    for (const auto [number, line] : Lines(text, file)) {
        const std::string_view trimmed = trim(line);
        const bool is_fence = trimmed.starts_with("```");
        if (is_fence) fence_line = fence_line == 0 ? number : 0;
        if (block) {
            if (is_fence)
                read_block(*std::exchange(block, std::nullopt), file, current());
            else
                *block += fmt::format("{}\n", line);
        } else if (is_fence && lower_case(trim(trimmed.substr(3))) == "lab") {
            block = std::string(number, '\n');
        } else if (fence_line == 0 && trimmed.starts_with("# ") && lesson.title.empty()) {
            lesson.title = trim(trimmed.substr(2));
        } else if (fence_line == 0 && trimmed.starts_with("## ")) {
            lesson.steps.push_back({std::string(trim(trimmed.substr(3))),
                                    lesson.steps.empty() ? preamble.text : "", preamble.start});
        } else {
            current().text += fmt::format("{}\n", line);
        }
    }
    if (fence_line != 0)
        throw InputError(file, fence_line,
                         "this block is never closed. End it with a line of three backticks.");
    if (lesson.title.empty() || lesson.steps.empty())
        throw InputError(file,
                         "is not a lesson. Start it with a line \"# Title\", and each step with a "
                         "line \"## Title\".");
    if (!preamble.claims.empty() || !preamble.tried.entries().empty())
        throw InputError(
            file,
            "try and expect stand before the first step. Move them under a \"## Title\" line.");
    return lesson;
}

Played play(Lab& lab, const Step& step, Job& job) {
    Played played{figures_of(lab, step.start, job)};
    played.after = step.end() == step.start ? played.before : figures_of(lab, step.end(), job);
    return played;
}

}  // namespace loopscope::lab
