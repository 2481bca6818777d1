#include "ui/figure/figure.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

#include "core/base/error.h"
#include "core/base/files.h"
#include "ui/style/text.h"
#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

constexpr double kMmAnInch = 25.4;

/// The page in the units that views paint in, in which small text has its size on the screen.
QSize units_of(const FigurePage& page) {
    return (page.size_mm / kMmAnInch * 72 / page.text_pt * small_font().pixelSize())
        .toSize()
        .expandedTo({1, 1});
}

int columns_for(const std::vector<Figure::Cell>& cells, const QSize& page) {
    const auto count = static_cast<int>(cells.size());
    const auto left_of = [&](int cell) {
        return cells[cell].view ? cells[cell].view->mapToGlobal(QPoint()).x() : 0;
    };
    // Long rows stay as they are on the screen, so that each match stays under its query.
    for (int cell = 1; cell < count; ++cell) {
        if (left_of(cell) > left_of(0)) continue;
        if (cell >= 3) return cell;
        break;
    }
    const auto side_with = [&](int columns) {
        const int rows = (count + columns - 1) / columns;
        return std::min(page.width() / (1.2 * columns), 1.0 * page.height() / rows);
    };
    int best = 1;
    for (int columns = 2; columns <= count; ++columns) {
        if (side_with(columns) > side_with(best)) best = columns;
    }
    return best;
}

void draw_cell(const Figure::Cell& cell, const ClippedPainter& page, QRectF area, double ratio) {
    constexpr int kTitlePx = 17;
    if (std::min(area.width(), area.height()) < 2 * kTitlePx)
        throw InputError(
            "The figure is too small for its views and its text. Enlarge it, or lower the text's "
            "size.");
    if (!cell.text.title.isEmpty()) {
        Paper heading(page, {area.topLeft(), QSizeF(area.width(), kTitlePx)},
                      {qRound(area.width()), kTitlePx}, ratio);
        QPainter painter(&heading);
        QFont font = small_font();
        font.setPixelSize(font.pixelSize() + 1);
        painter.setFont(font);
        painter.drawText(
            QRect(0, 0, heading.width(), kTitlePx), Qt::AlignCenter,
            painter.fontMetrics().elidedText(cell.text.title, Qt::ElideRight, heading.width()));
        area.setTop(area.top() + kTitlePx);
    }
    // A view that would not fit is drawn smaller, with its text.
    const QSizeF least = cell.view->minimumSize().expandedTo(
        cell.text.series.isEmpty() ? QSize(140, 110) : QSize(170, 150));
    const double excess =
        std::max({1.0, least.width() / area.width(), least.height() / area.height()});
    Paper paper(page, area, (excess * area.size()).toSize(), ratio);
    dynamic_cast<FigureView&>(*cell.view).draw_figure(paper, cell.text);
}

void draw_cells(const Figure& figure, const ClippedPainter& page) {
    const QSize units = units_of(figure.page);
    page(QRect({}, units)).fillRect(QRect({}, units), Qt::white);
    const auto count = static_cast<int>(figure.cells.size());
    if (count == 0) return;
    const int columns = figure.page.columns > 0 ? std::min(figure.page.columns, count)
                                                : columns_for(figure.cells, units);
    const int rows = (count + columns - 1) / columns;
    const QSizeF size(1.0 * units.width() / columns, 1.0 * units.height() / rows);
    const double ratio = figure.page.size_mm.width() / kMmAnInch * figure.page.dpi / units.width();
    for (int i = 0; i < count; ++i) {
        const int row = i / columns;
        if (figure.cells[i].view)
            draw_cell(figure.cells[i], page,
                      {QPointF(i % columns * size.width(), row * size.height()), size}, ratio);
    }
}

void draw_on_device(const Figure& figure, QPaintDevice& device) {
    QPainter painter(&device);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform |
                           QPainter::LosslessImageRendering);
    painter.setWindow(QRect({}, units_of(figure.page)));
    std::optional<QRectF> last_clip;
    draw_cells(figure, [&](const QRectF& clip) -> QPainter& {
        if (std::exchange(last_clip, clip) != clip) {
            painter.setWorldTransform({});
            painter.setClipRect(clip);
        }
        return painter;
    });
}

/// Qt 6.4 writes no clipping into SVG, so each run of shapes with one clip is made apart.
class SvgParts {
public:
    QPainter& painter_for(const QRectF& clip) {
        if (painter_.isActive() && clip == clip_) return painter_;
        finish();
        clip_ = clip;
        generator_.emplace();
        generator_->setOutputDevice(&buffer_);
        painter_.begin(&*generator_);
        return painter_;
    }

    /// Gives all parts so far.
    const QString& finish() {
        if (!painter_.isActive()) return body_;
        painter_.end();
        buffer_.close();
        QString part = QString::fromUtf8(std::exchange(buffer_.buffer(), {}));
        part = part.left(part.lastIndexOf("</svg>")).mid(part.indexOf("<defs>"));
        const QString id = qformat("part{}", ++count_);
        part.replace("id=\"gradient", "id=\"" + id + "gradient")
            .replace("url(#gradient", "url(#" + id + "gradient");
        body_ += qformat(
                     "<clipPath id=\"{0}\"><rect x=\"{1}\" y=\"{2}\" width=\"{3}\" "
                     "height=\"{4}\"/></clipPath>\n"
                     "<g clip-path=\"url(#{0})\">\n",
                     id.toStdString(), clip_.x(), clip_.y(), clip_.width(), clip_.height()) +
                 part + "</g>\n";
        return body_;
    }

private:
    QBuffer buffer_;
    std::optional<QSvgGenerator> generator_;
    QPainter painter_;
    QRectF clip_;
    QString body_;
    int count_ = 0;
};

}  // namespace

Figure::Cell::Cell(QWidget* figure_view)
    : view(figure_view), text(dynamic_cast<FigureView&>(*figure_view).figure_text()) {}

QImage Figure::image() const {
    constexpr double kMaxPixels = 100e6;
    const QSizeF size = page.size_mm / kMmAnInch * page.dpi;
    if (size.width() * size.height() > kMaxPixels)
        throw InputError(
            "The figure would have over 100 million pixels. Lower its size or its resolution.");
    QImage picture(size.toSize(), QImage::Format_RGB32);
    picture.fill(Qt::white);
    draw_on_device(*this, picture);
    picture.setDotsPerMeterX(qRound(1000 * page.dpi / kMmAnInch));
    picture.setDotsPerMeterY(picture.dotsPerMeterX());
    return picture;
}

std::string Figure::svg() const {
    SvgParts parts;
    draw_cells(*this, [&](const QRectF& clip) -> QPainter& { return parts.painter_for(clip); });
    const QString family = "font-family=\"" + small_font().family();
    const QSize units = units_of(page);
    return fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
        "width=\"{}mm\" height=\"{}mm\" viewBox=\"0 0 {} {}\">\n{}</svg>\n",
        page.size_mm.width(), page.size_mm.height(), units.width(), units.height(),
        QString(parts.finish())
            .replace(family, family + ", Helvetica, Arial, sans-serif")
            .toStdString());
}

std::string Figure::pdf() const {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    QPdfWriter writer(&buffer);
    writer.setCreator("Loopscope");
    writer.setPageSize(QPageSize(page.size_mm, QPageSize::Millimeter, {}, QPageSize::ExactMatch));
    writer.setPageMargins({});
    draw_on_device(*this, writer);
    return buffer.data().toStdString();
}

void Figure::save(const fs::path& file) const {
    require_figure_format(file);
    const std::string extension = extension_of(file);
    write_atomically(file, extension == ".svg"   ? svg()
                           : extension == ".pdf" ? pdf()
                                                 : png_of(image()));
}

QSizeF usual_size_mm(std::size_t views) {
    return views <= 1 ? FigurePage().size_mm
                      : QSizeF(181, views <= 3   ? 66
                                    : views <= 6 ? 110
                                                 : 160);
}

void require_figure_format(const fs::path& file) {
    const std::string extension = extension_of(file);
    if (extension != ".svg" && extension != ".pdf" && extension != ".png")
        throw UsageError(file.string() + ": a figure's name must end in .svg, .pdf or .png.");
}

std::string png_of(const QImage& image) {
    QBuffer png;
    image.save(&png, "PNG");
    return png.data().toStdString();
}

}  // namespace loopscope::ui
