#include <QOffscreenSurface>
#include <QPainter>

#include "ui/style/text.h"
#include "ui/views/cloud/cloud_view.h"
#include "ui/views/colour_bar.h"

namespace loopscope::ui {
namespace {

/// Writes the entries of a legend from left to right.
struct KeyWriter {
    QPainter& painter;
    QPointF at;

    void write(const QString& text, double gap_px = 12) {
        painter.setPen(theme().muted);
        painter.drawText(at + QPointF(0, 3.5), text);
        at.rx() += painter.fontMetrics().horizontalAdvance(text) + gap_px;
    }

    void swatch(const QColor& colour, const QString& name) {
        painter.fillRect(QRectF(at - QPointF(0, 3), QSizeF(6, 6)), colour);
        at.rx() += 10;
        write(name);
    }

    void colour_bar(Palette palette) {
        constexpr int kBarPx = 60;
        paint_colour_bar(painter, at, kBarPx, [palette](float share) {
            return palette_colour(palette, visible_share(share, theme()));
        });
        at.rx() += kBarPx + 4;
    }
};

}  // namespace

FigureText CloudView::figure_text() const {
    FigureText text = FigureView::figure_text();
    const auto& pair = inspector_.pair();
    if (pair && !colour_span(controls_.options.colouring, *pair))
        text.series = controls_.options.colouring == Colouring::ground
                          ? QStringList{"structure", "ground"}
                          : QStringList{qformat("query {}", pair->query.number),
                                        qformat("match {}", pair->match.number)};
    return text;
}

void CloudView::draw_figure(Paper& paper, const FigureText& text) {
    constexpr int kKeyPx = 18;
    if (!inspector_.pair()) return;
    const PaperTheme on_paper;
    CloudFrame frame = frame_for({paper.width(), paper.height() - kKeyPx}, paper.pixel_ratio());
    frame.thinned = false;
    frame.hovered.reset();
    frame.options.point_px *= 0.6F;  // Paper is finer than a screen.
    const auto surface = OffscreenGl::make_surface();
    QPainter painter(&paper);
    painter.drawImage(QRect({}, frame.size), CloudRenderer(*surface).render(frame));

    painter.setFont(small_font());
    KeyWriter key{painter, {6, paper.height() - kKeyPx / 2.0}};
    const Colouring colouring = frame.options.colouring;
    if (const auto span = colour_span(colouring, *frame.pair)) {
        key.write(qformat("{:.3g}{}", span->first, unit_of(colouring)), 4);
        key.colour_bar(palette_for(colouring));
        key.write(qformat("{:.3g}{}", span->second, unit_of(colouring)));
    } else {
        const bool by_ground = colouring == Colouring::ground;
        key.swatch(by_ground ? theme().muted : theme().query, text.series.value(0));
        key.swatch(by_ground ? theme().true_loop : theme().match, text.series.value(1));
    }
    key.write(qformat("rings every {:g} m", frame.ring_step_m));
}

}  // namespace loopscope::ui
