// A Qt that was built for libstdc++ has these functions only for that library's std::string.
#include <QString>

QByteArray QByteArray::fromStdString(const std::string& s) {
    return {s.data(), std::ssize(s)};
}

std::string QByteArray::toStdString() const {
    return {constData(), static_cast<std::size_t>(size())};
}

#if QT_VERSION >= QT_VERSION_CHECK(6, 9, 0)
std::string QString::toStdString() const {
    return toUtf8().toStdString();
}
#endif
