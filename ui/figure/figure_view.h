#pragma once

#include <QStringList>
#include <QWidget>
#include <optional>
#include <vector>

#include "ui/figure/paper.h"

namespace loopscope::ui {

/// What the user may rename in a figure. An empty name leaves that part out.
struct FigureText {
    QString title;
    QStringList series = {};
};

/// A view that can be drawn afresh for a figure. Only a widget may derive from this.
class FigureView {
public:
    virtual ~FigureView() = default;

    /// `--figure` knows the view by this name, in the form that slug_of() gives it.
    const QString& figure_name() const { return name_; }

    virtual FigureText figure_text() const { return {name_}; }

    /// Draws all but the title. By default, the widget paints itself at the paper's size.
    virtual void draw_figure(Paper& paper, const FigureText& text);

protected:
    explicit FigureView(QString name) : name_(std::move(name)) {}

    /// The legend's names: the user's while the default draw_figure() paints, and else its own.
    QStringList series_names() const { return printed_series_.value_or(figure_text().series); }

private:
    QString name_;
    std::optional<QStringList> printed_series_;
};

/// "Query BEV" gives "query-bev".
QString slug_of(const QString& name);

/// The views that are shown in this widget, or the widget itself, in reading order. The tallest
/// come first.
std::vector<QWidget*> figure_views_in(QWidget& parent);

}  // namespace loopscope::ui
