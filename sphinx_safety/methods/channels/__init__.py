"""The inputs that all methods on redundant channels share."""
