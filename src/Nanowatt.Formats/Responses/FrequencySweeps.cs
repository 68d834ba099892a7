using System.Numerics;

namespace Nanowatt.Formats.Responses;

/// <summary>The curves against frequency that a file holds; null for one that it lacks.</summary>
internal sealed record FrequencySweeps(GainCurve? Gain, NoiseCurve? Noise);

/// <summary>The gain at each frequency. Without a known phase, each is real.</summary>
internal sealed record GainCurve(double[] Frequencies, Complex[] Gains, bool HasPhase);

/// <summary>The noise density, in V/√Hz, at each frequency.</summary>
internal sealed record NoiseCurve(double[] Frequencies, double[] Densities, bool AtOutput);
