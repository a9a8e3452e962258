"""Raster images as SVG, since Typst takes only text from memory."""

import base64
import io
import re
import warnings

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from sphinx_safety.extension.builders.paper.typst.engine import PdfError

#: Not every format of Pillow's: it would start Ghostscript for some.
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP", "TIFF", "ICO", "AVIF")
#: Pixels. A longer side is reduced to this, which is over 400 dpi on any page.
MAX_SIDE = 4200

#: A kind of JPEG that PDF viewers cannot read.
_ARITHMETIC_CODING = re.compile(rb"\xff[\xc9\xca]\x00")


def data_uri(media_type: str, data: bytes) -> str:
    return f"data:{media_type};base64,{base64.b64encode(data).decode()}"


def raster_as_svg(data: bytes) -> str:
    """At the size that a browser gives it."""
    address, (width, height) = printable(data)
    size = f'width="{width}" height="{height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}>'
        f'<image {size} preserveAspectRatio="none" href="{address}"/></svg>'
    )


def printable(data: bytes) -> tuple[str, tuple[int, int]]:
    """The image upright, in a form that PDF/A allows, as a data URI; and its size in pixels.

    Every pixel is decoded, so that a damaged file is found here and not in a viewer.
    """
    Image.init()
    formats = [name for name in FORMATS if name in Image.OPEN]
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=formats) as image,
        ):
            return _encoded(image, data)
    except UnidentifiedImageError as error:
        raise PdfError(_not_an_image(data)) from error
    except Image.DecompressionBombError as error:
        raise PdfError("it has too many pixels") from error
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        raise PdfError(f"it is damaged ({error})") from error


def has_further_pages(data: bytes) -> bool:
    """As a scan may have. The frames of an animation are not pages."""
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(data), formats=["TIFF"]) as scan,
        ):
            return bool(getattr(scan, "is_animated", False))
    except OSError:
        return False


def _not_an_image(data: bytes) -> str:
    if data.startswith(b"version https://git-lfs"):
        return "it is a Git LFS pointer, and 'git lfs pull' brings the picture"
    return "it is not in a format that can be printed" if data else "the file is empty"


def _encoded(image: Image.Image, data: bytes) -> tuple[str, tuple[int, int]]:
    is_jpeg = image.format in ("JPEG", "MPO")
    is_upright = image.getexif().get(ExifTags.Base.Orientation, 1) == 1
    image.load()
    is_plain = image.mode in ("L", "RGB") and not _ARITHMETIC_CODING.search(data)
    if is_jpeg and is_upright and is_plain and max(image.size) <= MAX_SIDE:
        return data_uri("image/jpeg", data), image.size
    plain = _eight_bit(ImageOps.exif_transpose(image) or image)
    size = plain.size
    plain.thumbnail((MAX_SIDE, MAX_SIDE))
    plain.info = {}
    encoded = io.BytesIO()
    if is_jpeg:
        plain.save(encoded, "JPEG", quality=92, subsampling=0)
    else:
        plain.save(encoded, "PNG", compress_level=1)  # Typst compresses it again.
    return data_uri("image/jpeg" if is_jpeg else "image/png", encoded.getvalue()), size


def _eight_bit(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I") or image.mode == "F":
        # Pillow's own conversion cuts off at 255, which leaves a white page.
        wide = image.convert("F")
        brightest = wide.getextrema()[1]
        assert not isinstance(brightest, tuple)
        white = 65535 if image.mode.startswith("I;16") else brightest or 1
        return wide.point(lambda level: level * (255 / white)).convert("L")
    if image.has_transparency_data:
        return image.convert("RGBA")
    return image.convert("L" if image.mode in ("1", "L") else "RGB")
