#include "ui/window/figure_orders.h"

#include <set>

#include "core/base/error.h"
#include "core/base/text.h"
#include "ui/style/text.h"

namespace loopscope::ui {
namespace {

QString slug_of_view(QWidget* view) {
    return slug_of(dynamic_cast<FigureView&>(*view).figure_name());
}

/// A panel that says why it is empty has nothing to draw.
void require_content(const QWidget* view, const QString& name) {
    for (; view != nullptr; view = view->parentWidget()) {
        const auto* panel = qobject_cast<const Panel*>(view);
        if (panel != nullptr && !panel->notice().isEmpty())
            throw InputError(
                ("There is no figure of " + name + ". " + panel->notice()).toStdString());
    }
}

std::vector<QWidget*> views_named(const QString& name, Workspace& workspace) {
    std::vector<QWidget*> views = figure_views_in(workspace);
    std::set<std::string> known;
    for (QWidget* view : views) known.insert(slug_of_view(view).toStdString());
    std::erase_if(views, [&](QWidget* view) { return slug_of_view(view) != slug_of(name); });
    for (Panel* panel : workspace.findChildren<Panel*>()) {
        const std::vector<QWidget*> own = figure_views_in(*panel);
        if (!own.empty()) known.insert(slug_of(panel->objectName()).toStdString());
        if (!views.empty() || slug_of(panel->objectName()) != slug_of(name)) continue;
        require_content(panel, name);
        views = own;
    }
    if (views.empty())
        throw UsageError(
            fmt::format("{} shows no view {}. It has {}. For another workspace, give --workspace.",
                        workspace.objectName().toStdString(), excerpt(name.toStdString()),
                        join({known.begin(), known.end()})));
    for (const QWidget* view : views) require_content(view, name);
    return views;
}

/// Returns whether anything had the old name.
bool rename_in(std::vector<Figure>& figures, const QString& old_name, const QString& new_name) {
    bool is_found = false;
    const auto rename = [&](QString& name) {
        if (name != old_name) return;
        name = new_name;
        is_found = true;
    };
    for (Figure& figure : figures) {
        for (Figure::Cell& cell : figure.cells) {
            rename(cell.text.title);
            std::ranges::for_each(cell.text.series, rename);
        }
    }
    return is_found;
}

}  // namespace

void FigureOrders::check() const {
    for (const std::string& order : files) {
        if (qt(order).indexOf('=') < 1)
            throw UsageError("--figure takes VIEW=FILE, as in precision-recall=curve.pdf.");
        require_figure_format(order.substr(order.find('=') + 1));
    }
    for (const std::string& name : names) {
        if (qt(name).indexOf('=') < 1) throw UsageError("--figure-name takes OLD=NEW.");
    }
}

void FigureOrders::write(Workspace& workspace) const {
    if (!files.empty() && !workspace.isVisible())
        throw UsageError("--figure needs a drive, a project or a lesson.");
    std::vector<Figure> figures;
    for (const std::string& order : files) {
        Figure& figure = figures.emplace_back(Figure{{}, page});
        for (const QString& name : qt(order).section('=', 0, 0).split(',')) {
            for (QWidget* view : views_named(name, workspace)) figure.cells.emplace_back(view);
        }
        if (page.size_mm.isEmpty()) figure.page.size_mm = usual_size_mm(figure.cells.size());
    }
    for (const std::string& name : names) {
        // A contender's own name may hold an equals sign, and so may the new one.
        const QString both = qt(name);
        qsizetype at = both.indexOf('=');
        while (at >= 0 && !rename_in(figures, both.left(at), both.mid(at + 1)))
            at = both.indexOf('=', at + 1);
        if (at < 0)
            throw UsageError(fmt::format("No figure has a title or a series {}.",
                                         excerpt(name.substr(0, name.find('=')))));
    }
    for (std::size_t i = 0; i < files.size(); ++i)
        figures[i].save(files[i].substr(files[i].find('=') + 1));
}

}  // namespace loopscope::ui
