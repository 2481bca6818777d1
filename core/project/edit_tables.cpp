#include "core/project/edit_tables.h"

#include <fmt/format.h>

#include <climits>
#include <cmath>

namespace loopscope {
namespace {

/// The keys of the two lists that hold the pairs with each answer.
struct PairLists {
    const char* yes;
    const char* no;
};

constexpr PairLists kLabelLists = {"true_loops", "false_loops"};
/// These are in the order of kLoopSpans.
constexpr std::array<PairLists, 3> kSwitchLists = {
    {{"switched_on", "switched_off"},
     {"switched_on_within_map", "switched_off_within_map"},
     {"switched_on_within_drive", "switched_off_within_drive"}}};

constexpr std::array kTablesWithin = {std::pair("within_map", LoopSpan::within_map),
                                      std::pair("within_drive", LoopSpan::within_drive)};

std::string pair_lines(const std::map<ScanPair, bool>& answers, const PairLists& lists) {
    std::string text;
    for (const bool kind : {true, false}) {
        text += fmt::format("{} = [\n", kind ? lists.yes : lists.no);
        for (const auto& [pair, answer] : answers) {
            if (answer == kind) text += fmt::format("    [{}, {}],\n", pair.first, pair.second);
        }
        text += "]\n";
    }
    return text;
}

std::map<ScanPair, bool> read_pairs(const TomlReader& table, const PairLists& lists,
                                    const char* verb) {
    std::map<ScanPair, bool> answers;
    for (const bool kind : {true, false}) {
        for (const toml::node* item : table.items(kind ? lists.yes : lists.no)) {
            const auto scans = TomlReader::numbers(*item, 2, INT_MAX);
            const ScanPair pair(static_cast<int>(scans[0]), static_cast<int>(scans[1]));
            if (!answers.emplace(pair, kind).second)
                throw error_at(*item, fmt::format("this pair is {} twice. Remove one.", verb));
        }
    }
    return answers;
}

void read_added_loop(const toml::node& item, LoopLabels& labels,
                     std::map<ScanPair, AddedLoop>& added) {
    const auto row = TomlReader::numbers(item, 9, INT_MAX);
    if (row[0] < 0 || row[1] < 0 || row[0] != std::floor(row[0]) || row[1] != std::floor(row[1]))
        throw error_at(item,
                       "the first two numbers must be the query's and the match's scan numbers.");
    const ScanPair pair(static_cast<int>(row[0]), static_cast<int>(row[1]));
    const auto pose =
        pose_from_quaternion({row[2], row[3], row[4]}, {row[8], row[5], row[6], row[7]});
    if (!pose)
        throw error_at(item, "the last four numbers must be a unit quaternion: qx, qy, qz, qw.");
    if (!labels.emplace(pair, true).first->second)
        throw error_at(item, "this pair is added, but also labelled false. Remove one.");
    if (!added.emplace(pair, AddedLoop{*pose}).second)
        throw error_at(item, "this pair is added twice. Remove one.");
}

std::string added_lines(const std::map<ScanPair, AddedLoop>& added) {
    std::string text = "added = [  # query, match, x, y, z, qx, qy, qz, qw\n";
    for (const auto& [pair, loop] : added) {
        const Eigen::Vector3d place = loop.T_match_query.translation();
        const Eigen::Quaterniond turn(loop.T_match_query.linear());
        text +=
            fmt::format("    [{}, {}, {}, {}, {}, {}, {}, {}, {}],\n", pair.first, pair.second,
                        place.x(), place.y(), place.z(), turn.x(), turn.y(), turn.z(), turn.w());
    }
    return text + "]\n";
}

template <typename Edit>
std::map<ScanPair, Edit> of_span(const std::map<LoopId, Edit>& edits, LoopSpan span) {
    std::map<ScanPair, Edit> own;
    for (const auto& [loop, edit] : edits) {
        if (loop.span == span) own[loop.pair] = edit;
    }
    return own;
}

void read_edits_within(const TomlReader& table, LoopSpan span, GraphEdits& edits) {
    table.allow_only({kLabelLists.yes, kLabelLists.no, "added"});
    LoopLabels labels = read_pairs(table, kLabelLists, "labelled");
    std::map<ScanPair, AddedLoop> added;
    for (const toml::node* item : table.items("added")) read_added_loop(*item, labels, added);
    for (const auto& [pair, is_true] : labels) edits.labels_within[{pair, span}] = is_true;
    for (const auto& [pair, loop] : added) edits.added_within[{pair, span}] = loop;
}

}  // namespace

std::string edit_tables(const UserConfig& user_config) {
    std::string text;
    if (!user_config.labels.empty())
        text += "\n[labels]\n" + pair_lines(user_config.labels, kLabelLists);
    if (user_config.graph_edits.empty()) return text;
    const GraphEdits& edits = user_config.graph_edits;
    text += "\n[graph]\n" + added_lines(edits.added);
    for (const LoopSpan span : kLoopSpans) {
        const std::map<ScanPair, bool> switches = of_span(edits.switches, span);
        if (span == LoopSpan::to_database || !switches.empty())
            text += pair_lines(switches, kSwitchLists.at(static_cast<std::size_t>(span)));
    }
    for (const auto& [name, span] : kTablesWithin) {
        if (const LoopLabels labels = of_span(edits.labels_within, span); !labels.empty())
            text += fmt::format("\n[graph.{}]\n{}{}", name, pair_lines(labels, kLabelLists),
                                added_lines(of_span(edits.added_within, span)));
    }
    return text;
}

void read_edit_tables(const TomlReader& root, UserConfig& user_config) {
    if (root.has("labels")) {
        const TomlReader table(root.node("labels"));
        table.allow_only({kLabelLists.yes, kLabelLists.no});
        user_config.labels = read_pairs(table, kLabelLists, "labelled");
    }
    if (!root.has("graph")) return;
    const TomlReader table(root.node("graph"));
    table.allow_only({"added", kSwitchLists[0].yes, kSwitchLists[0].no, kSwitchLists[1].yes,
                      kSwitchLists[1].no, kSwitchLists[2].yes, kSwitchLists[2].no,
                      kTablesWithin[0].first, kTablesWithin[1].first});
    for (const toml::node* item : table.items("added"))
        read_added_loop(*item, user_config.labels, user_config.graph_edits.added);
    for (const auto& [name, span] : kTablesWithin) {
        if (table.has(name))
            read_edits_within(TomlReader(table.node(name)), span, user_config.graph_edits);
    }
    for (const LoopSpan span : kLoopSpans) {
        for (const auto& [pair, is_on] :
             read_pairs(table, kSwitchLists.at(static_cast<std::size_t>(span)), "switched"))
            user_config.graph_edits.switches[{pair, span}] = is_on;
    }
}

}  // namespace loopscope
