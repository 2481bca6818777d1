#pragma once

#include <QImage>
#include <QPointer>
#include <filesystem>

#include "ui/figure/figure_view.h"

namespace loopscope::ui {

struct FigurePage {
    QSizeF size_mm = {88, 66};
    double text_pt = 8;  // This is the size of tick labels and legends. All else grows with it.
    int dpi = 300;
    int columns = 0;  // With 0, long rows stay as on the screen, and else cells are near square.
};

/// A grid of views on a white page.
struct Figure {
    struct Cell {
        explicit Cell(QWidget* figure_view);

        QPointer<QWidget> view;
        FigureText text;
    };

    std::vector<Cell> cells;
    FigurePage page;

    // These throw InputError if the page is too small for the views, or the picture too large.
    QImage image() const;
    std::string svg() const;
    std::string pdf() const;

    /// The extension gives the format. Throws InputError or UsageError.
    void save(const std::filesystem::path& file) const;
};

/// One column of a paper for one view, and two columns for more.
QSizeF usual_size_mm(std::size_t views);

/// Throws UsageError unless the file ends in .svg, .pdf or .png.
void require_figure_format(const std::filesystem::path& file);

std::string png_of(const QImage& image);

}  // namespace loopscope::ui
