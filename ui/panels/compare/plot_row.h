#pragma once

#include <QHBoxLayout>

#include "ui/session/contest.h"
#include "ui/views/plot/series_plot.h"

namespace loopscope::ui {

/// Plots side by side, whose readouts go to the contest's.
inline QWidget* plot_row(std::initializer_list<SeriesPlot*> plots, Contest& contest) {
    auto* content = new QWidget;
    auto* row = new QHBoxLayout(content);
    row->setContentsMargins({});
    row->setSpacing(0);
    for (SeriesPlot* plot : plots) {
        row->addWidget(plot, 1);
        QObject::connect(plot, &Plot::readout, &contest, &Contest::readout);
    }
    return content;
}

/// One series for each contender that is shown and has run; `fill(entry, series)` gives its points.
template <typename Fill>
std::vector<Series> series_of(const Contest& contest, const Fill& fill) {
    std::vector<Series> all;
    for (int i = 0; i < std::ssize(contest.entries()); ++i) {
        const Contest::Entry& entry = contest.entries()[i];
        if (entry.shown && entry.result) fill(entry, all.emplace_back(Series{entry.label, i}));
    }
    return all;
}

}  // namespace loopscope::ui
