#include "ui/style/contender_style.h"

#include <QPainter>

#include "ui/style/theme.h"

namespace loopscope::ui {
namespace {

/// Steps of the golden angle keep any number of hues far apart.
QColor further_hue(int index) {
    return QColor::fromHsl(index * 137 % 360, 170, theme().is_dark ? 185 : 80);
}

}  // namespace

QPen contender_pen(int index) {
    const Theme& colours = theme();
    const std::array<QColor, 7> hues = {colours.match,
                                        colours.query,
                                        colours.true_loop,
                                        colours.missed,
                                        colours.false_loop,
                                        colours.text,
                                        colours.is_dark ? QColor(0x8F8CF0) : QColor(0x6F63D9)};
    static const std::array<QList<qreal>, 5> kDashes = {
        {{}, {5, 1.5}, {1.2, 1.2}, {5, 1.2, 1.2, 1.2}, {2.5, 2.5}}};
    QPen pen(index < std::ssize(hues) ? hues[index] : further_hue(index), 1.8, Qt::SolidLine,
             Qt::FlatCap);
    if (const auto& dashes = kDashes[index % kDashes.size()]; !dashes.isEmpty())
        pen.setDashPattern(dashes);
    return pen;
}

QPen entrant_pen(int index) {
    QPen pen = contender_pen(index);
    pen.setColor(contender_pen(std::array{2, 3, 6}.at(index)).color());
    return pen;
}

QPixmap contender_swatch(int index, double pixel_ratio) {
    QPixmap swatch(QSize(26, 12) * pixel_ratio);
    swatch.setDevicePixelRatio(pixel_ratio);
    swatch.fill(Qt::transparent);
    QPen pen = contender_pen(index);
    pen.setWidthF(2);
    QPainter painter(&swatch);
    painter.setPen(pen);
    painter.drawLine(0, 6, 26, 6);
    return swatch;
}

}  // namespace loopscope::ui
