AC_PREREQ([2.69])
AC_INIT([smartlabeld], [1.1.0])
AC_CONFIG_SRCDIR([src/base/buf.c])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign subdir-objects serial-tests tar-ustar -Wall -Werror])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
PKG_PROG_PKG_CONFIG

dnl debian/control repeats these versions.
PKG_CHECK_MODULES([DAEMON], [libmicrohttpd >= 0.9.73 libcjson sqlite3 >= 3.35 inih libpng zlib
    freetype2 fontconfig harfbuzz fribidi libthai >= 0.1.25 uuid gnutls])
dnl The simulator links GnuTLS, and none of the daemon's other libraries.
PKG_CHECK_MODULES([GNUTLS], [gnutls])

dnl Upstream's inih fixes its options when it is built, and would cut lines at 200 characters.
AC_MSG_CHECKING([whether inih takes its options at run time])
saved_CFLAGS=$CFLAGS saved_LIBS=$LIBS
CFLAGS="$CFLAGS $DAEMON_CFLAGS" LIBS="$DAEMON_LIBS $LIBS"
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <ini.h>]],
        [[ini_use_stack = 0; ini_initial_alloc = ini_max_line = 1; ini_inline_comment_prefixes = 0;]])],
    [AC_MSG_RESULT([yes])],
    [AC_MSG_RESULT([no])
     AC_MSG_ERROR([inih is needed with run-time options, such as ini_max_line (Debian: libinih-dev)])])
CFLAGS=$saved_CFLAGS LIBS=$saved_LIBS

dnl These three have no pkg-config file.
AC_CHECK_LIB([csv], [csv_parse], [DAEMON_LIBS="$DAEMON_LIBS -lcsv"],
    [AC_MSG_ERROR([libcsv is needed (Debian: libcsv-dev)])])
AC_CHECK_LIB([unistring], [u8_normalize], [DAEMON_LIBS="$DAEMON_LIBS -lunistring"],
    [AC_MSG_ERROR([libunistring is needed (Debian: libunistring-dev)])])
AC_CHECK_LIB([zint], [ZBarcode_Create], [DAEMON_LIBS="$DAEMON_LIBS -lzint"],
    [AC_MSG_ERROR([libzint is needed (Debian: libzint-dev)])])
dnl Debian 13's xlsxwriter.pc requires minizip, which only static linking needs and which
dnl libxlsxwriter-dev does not install. So pkg-config cannot be asked for this library either.
AC_CHECK_LIB([xlsxwriter], [workbook_new_opt], [DAEMON_LIBS="-lxlsxwriter $DAEMON_LIBS"],
    [AC_MSG_ERROR([libxlsxwriter is needed (Debian: libxlsxwriter-dev)])], [$DAEMON_LIBS])
PKG_CHECK_MODULES([SYSTEMD], [libsystemd], [AC_DEFINE([HAVE_LIBSYSTEMD])],
    [AC_MSG_WARN([without libsystemd, the systemd unit will not work])])
PKG_CHECK_MODULES([CHECK], [check], [], [AC_MSG_WARN([without check, "make check" will not build])])
PKG_CHECK_EXISTS([iso-codes], [], [AC_MSG_ERROR([iso-codes is needed])])
AC_SUBST([ISO_CODES], [`$PKG_CONFIG --variable=prefix iso-codes`/share/iso-codes/json])

dnl The system tests use Debian's Python modules, which another python3 on PATH would not see.
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin:$PATH])

AC_ARG_WITH([font],
    [AS_HELP_STRING([--with-font=FILE], [the font for pictures @<:@Roboto Condensed Bold@:>@])],
    [], [with_font=/usr/share/fonts/truetype/roboto/unhinted/RobotoCondensed-Bold.ttf])
AC_DEFINE_UNQUOTED([PICTURE_FONT], ["$with_font"])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [make warnings errors])])
WARNINGS="-Wall -Wextra -Wpedantic -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat=2"
AS_IF([test "$enable_werror" = yes], [WARNINGS="$WARNINGS -Werror"])
AC_SUBST([WARNINGS])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
