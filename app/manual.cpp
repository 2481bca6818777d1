#include "app/manual.h"

#include <fmt/format.h>
#include <CLI/CLI.hpp>

#include <algorithm>
#include <map>
#include <vector>

#include "core/base/text.h"
#include "core/config/method_registry.h"
#include "core/config/user_config.h"
#include "core/io/reading.h"

namespace loopscope {
namespace {

constexpr std::string_view kChoicesMark = "One of: ";

std::vector<const CLI::App*> commands_of(const CLI::App& app) {
    return app.get_subcommands([](const CLI::App*) { return true; });
}

std::string roff(std::string_view text) {
    std::string escaped = "\\&";
    for (const char letter : text)
        escaped += letter == '-' ? "\\-" : letter == '\\' ? "\\e" : std::string(1, letter);
    return escaped;
}

std::string roff_options(const CLI::App& app) {
    std::string text;
    for (const CLI::Option* option : app.get_options()) {
        const std::string value = option->get_positional() || option->get_items_expected_max() == 0
                                      ? ""
                                      : option->get_type_name();
        text +=
            fmt::format(".TP\n\\fB{}\\fR {}\n{}\n", roff(option->get_name()),
                        roff(value.substr(0, value.find(":INT"))), roff(option->get_description()));
    }
    return text;
}

std::string option_words(const CLI::App& app) {
    std::vector<std::string> words;
    for (const CLI::Option* option : app.get_options()) {
        if (!option->get_positional()) words.push_back(option->get_name());
    }
    return join(words, " ");
}

/// The values that each option of a closed set takes.
void collect_choices(const CLI::App& app, std::map<std::string, std::string>& choices) {
    for (const CLI::Option* option : app.get_options()) {
        if (!option->get_description().starts_with(kChoicesMark)) continue;
        const std::string list = option->get_description().substr(kChoicesMark.size());
        std::erase(choices[option->get_name()] = list.substr(0, list.find(';')), ',');
    }
    for (const CLI::App* command : commands_of(app)) collect_choices(*command, choices);
}

std::string parameter_words() {
    std::string words;
    std::vector<ParameterList> lists = {shared_parameters(), reading_parameters()};
    for (const MethodInfo& method : all_methods()) lists.push_back(method.parameters);
    for (const ParameterList& list : lists) {
        for (const ParameterSpec* parameter : list) words += parameter->name + "= ";
    }
    return words;
}

}  // namespace

std::string man_page(const CLI::App& app) {
    const bool has_commands = !commands_of(app).empty();
    std::string text = fmt::format(".TH {0} 1 \"\" \"Loopscope " LOOPSCOPE_VERSION
                                   "\"\n.SH NAME\n{0} \\- {1}\n.SH SYNOPSIS\n.B {0}\n{2}[OPTIONS] "
                                   "[ARGUMENTS]\n.SH OPTIONS\n{3}",
                                   app.get_name(), roff(app.get_description()),
                                   has_commands ? "COMMAND " : "", roff_options(app));
    if (has_commands) text += ".SH COMMANDS\n";
    for (const CLI::App* command : commands_of(app))
        text += fmt::format(".SS {}\n{}.\n{}", command->get_name(),
                            roff(command->get_description()), roff_options(*command));
    return text +
           ".SH EXIT STATUS\n0 on success, 1 for bad input, and 2 for bad usage.\n"
           ".SH ENVIRONMENT\n.TP\n.B LOOPSCOPE_CACHE_MB\nThe size of the disk cache; 0 turns it "
           "off.\n"
           ".SH SEE ALSO\nThe manual in share/doc/loopscope, under the prefix of the "
           "installation.\n";
}

std::string bash_completion(const CLI::App& app) {
    std::string commands;
    std::string cases;
    for (const CLI::App* command : commands_of(app)) {
        commands += command->get_name() + " ";
        cases += fmt::format("    {},*,-*) words='{}' ;;\n", command->get_name(),
                             option_words(*command));
    }
    std::map<std::string, std::string> choices;
    collect_choices(app, choices);
    for (const auto& [option, words] : choices)
        cases += fmt::format("    *,{},*) words='{}' ;;\n", option, words);
    std::string function = app.get_name();
    std::ranges::replace(function, '-', '_');
    return fmt::format(R"sh(_{0}() {{
    local words=
    ((COMP_CWORD > 1)) || words='{2}'
    case ${{COMP_WORDS[1]}},$3,$2 in
{3}    *,--set,*) words='{4}'; compopt -o nospace 2>/dev/null ;;
    *,*,-*) words='{5}' ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _{0} {1}
)sh",
                       function, app.get_name(), commands, cases, parameter_words(),
                       option_words(app));
}

}  // namespace loopscope
