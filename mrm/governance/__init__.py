"""Policies, findings, waivers, the seal and sign-off. This package sees evidence only."""
