#include <fmt/format.h>

#include <algorithm>

#include "app/cli/commands.h"
#include "app/cli/output.h"
#include "core/base/text.h"
#include "core/check/checked_study.h"
#include "core/compare/papers.h"
#include "core/config/method_registry.h"
#include "core/project/open_drive.h"

namespace loopscope::cli {
namespace {

/// The table is Markdown, with its columns lined up for a terminal too.
std::string table_text(const ExperimentTable& table) {
    std::size_t label_width = 8;
    for (const ExperimentTable::Row& one : table.rows)
        label_width = std::max(label_width, one.label.size());
    std::string head = fmt::format("| {:{}} |", "Approach", label_width);
    std::string rule = fmt::format("|{:-<{}}|", "", label_width + 2);
    std::vector<std::size_t> widths;
    for (const ExperimentTable::Heading& heading : table.headings) {
        const std::size_t width =
            widths.emplace_back(std::max<std::size_t>(heading.text.size(), 6));
        head += fmt::format(" {:>{}} |", heading.text, width);
        rule += fmt::format("{:-<{}}:|", "", width + 1);
    }
    std::string text = fmt::format("\n{}\n{}. Protocol: {}\n\n{}\n{}\n", table.title,
                                   counted(table.revisits, "revisit"), table.protocol, head, rule);
    for (const auto& [label, figures] : table.rows) {
        text += fmt::format("| {:{}} |", label, label_width);
        for (std::size_t i = 0; i < figures.size(); ++i) {
            const std::optional<double>& figure = figures[i];
            text += fmt::format(
                " {:>{}} |", figure ? fixed(*figure, table.headings[i].decimals) : "-", widths[i]);
        }
        text += "\n";
    }
    return text;
}

Json table_json(const ExperimentTable& table) {
    Json json = {{"title", table.title},
                 {"protocol", table.protocol},
                 {"revisits", table.revisits},
                 {"rows", Json::array()}};
    for (const auto& [label, figures] : table.rows) {
        Json entry = {{"approach", label}};
        for (std::size_t i = 0; i < figures.size(); ++i) {
            const std::optional<double>& figure = figures[i];
            entry[table.headings[i].text] = figure ? Json(*figure) : Json();
        }
        json["rows"].push_back(std::move(entry));
    }
    return json;
}

}  // namespace

Report run_experiment(const Arguments& arguments, Job& job) {
    const Paper& paper = find_paper(arguments.paper);
    Options options = arguments.options;
    if (options.preset.empty()) options.preset = "paper";
    const Project project = options.to_project();
    const auto study = open_checked_study(project, job);
    const ExperimentResult outcome =
        run_tables(*study, paper.tables(study->has_map()), project.user_config, job);

    const std::string& citation = find_method(paper.method).citation;
    std::string text = fmt::format(
        "{}\nThese are Loopscope's figures on {}{}{}, under the preset {}.\n", citation,
        study->drive().name, study->has_map() ? " against " + study->database_drive().name : "",
        study->is_simulated() ? " (simulated)" : "", options.preset);
    Json json = {{"paper", citation},
                 {"sequence", study->drive().name},
                 {"simulated", study->is_simulated()},
                 {"preset", options.preset},
                 {"tables", Json::array()},
                 {"warnings", outcome.warnings}};
    for (const ExperimentTable& table : outcome.tables) {
        text += table_text(table);
        json["tables"].push_back(table_json(table));
    }
    return {arguments.json ? to_output(json) : text, outcome.warnings};
}

}  // namespace loopscope::cli
