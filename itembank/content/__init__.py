"""What a candidate sees: Markdown with formulas and images, made safe to show."""

from itembank.content.markup import image_names, render

__all__ = ["image_names", "render"]
