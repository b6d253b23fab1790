"""The reader of TLSF 1.1 (Jacobs, Klein and Schirmer, "A High-Level LTL Synthesis Format", 2016).

Where the paper leaves a choice, it reads as SyFCo does, the format's reference tool.
"""
