#pragma once

#include <QHBoxLayout>

#include "ui/session/compare_session.h"
#include "ui/views/plot/series_plot.h"

namespace loopscope::ui {

/// Plots side by side, whose readouts go to the comparison's.
inline QWidget* plot_row(std::initializer_list<SeriesPlot*> plots, CompareSession& comparison) {
    auto* content = new QWidget;
    auto* row = new QHBoxLayout(content);
    row->setContentsMargins({});
    row->setSpacing(0);
    for (SeriesPlot* plot : plots) {
        row->addWidget(plot, 1);
        QObject::connect(plot, &Plot::readout, &comparison, &CompareSession::readout);
    }
    return content;
}

/// One series for each contender that is shown and has run; `fill(entry, series)` gives its points.
template <typename Fill>
std::vector<Series> series_of(const CompareSession& comparison, const Fill& fill) {
    std::vector<Series> all;
    for (int i = 0; i < std::ssize(comparison.entries()); ++i) {
        const CompareSession::Entry& entry = comparison.entries()[i];
        if (entry.shown && entry.result) fill(entry, all.emplace_back(Series{entry.label, i}));
    }
    return all;
}

}  // namespace loopscope::ui
