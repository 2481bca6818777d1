#pragma once

#include "core/study/study.h"

namespace loopscope {

/// One of a paper's tables, with the figures of one drive.
struct ExperimentTable {
    struct Row {
        std::string label;
        std::vector<std::optional<double>> figures;  // None where the method gives no such figure.
    };

    struct Heading {
        std::string text;
        int decimals = 0;
    };

    std::string title;
    std::string protocol;
    int revisits = 0;
    std::vector<Heading> headings;
    std::vector<Row> rows;
};

struct ExperimentResult {
    std::vector<ExperimentTable> tables;
    std::vector<std::string> warnings;
};

/// A row of a table: a method as the paper set it up.
struct Approach {
    std::string label;
    std::string method;
    std::vector<std::string> assignments;

    /// If this is set, the row is judged on the pairs that this other method retrieved.
    std::string pairs_from;
};

/// A column of a table.
struct Figure {
    ExperimentTable::Heading heading;
    std::function<std::optional<double>(const Result&)> of;

    /// The figure is taken after every true match has been registered in 3-D.
    bool is_verified = false;
};

struct TablePlan {
    std::string title;
    std::string protocol;
    std::vector<Approach> approaches;
    std::vector<Figure> figures;
};

/// Runs each approach under the preset of `base`. The user's values in `base` override the plan's.
/// A method that cannot run on this drive gets an empty row and a warning. Throws InputError if the
/// drive has neither ground truth nor an estimate of it.
ExperimentResult run_tables(Study& study, const std::vector<TablePlan>& plans,
                            const UserConfig& base, Job& job);

}  // namespace loopscope
