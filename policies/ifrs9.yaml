format: 1
name: ifrs9
title: Expected credit loss (IFRS 9)
extends: irb
