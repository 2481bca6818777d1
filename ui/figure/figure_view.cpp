#include "ui/figure/figure_view.h"

#include <QRegularExpression>
#include <QScopedValueRollback>
#include <algorithm>

#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

void collect_views(QWidget& widget, std::vector<QWidget*>& views) {
    if (dynamic_cast<FigureView*>(&widget) != nullptr) return views.push_back(&widget);
    for (QWidget* child : widget.findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (child->isVisibleTo(&widget)) collect_views(*child, views);
    }
}

}  // namespace

void FigureView::draw_figure(Paper& paper, const FigureText& text) {
    auto& widget = dynamic_cast<QWidget&>(*this);
    const QSize size = widget.size();
    {
        const PaperTheme on_paper;
        const QScopedValueRollback renamed(printed_series_, std::optional(text.series));
        widget.resize(paper.width(), paper.height());
        widget.render(&paper, {}, {}, QWidget::DrawChildren);
    }
    widget.resize(size);
}

QString slug_of(const QString& name) {
    return name.toLower().split(QRegularExpression("[^a-z0-9+]+"), Qt::SkipEmptyParts).join('-');
}

std::vector<QWidget*> figure_views_in(QWidget& parent) {
    constexpr int kSameHeightPx = 30;
    std::vector<QWidget*> views;
    collect_views(parent, views);
    int tallest_px = 0;
    for (const QWidget* view : views) tallest_px = std::max(tallest_px, view->height());
    std::ranges::stable_sort(views, {}, [&](const QWidget* view) {
        const QPoint corner = view->mapToGlobal(QPoint());
        return std::tuple(view->height() < tallest_px - kSameHeightPx, corner.y(), corner.x());
    });
    return views;
}

}  // namespace loopscope::ui
