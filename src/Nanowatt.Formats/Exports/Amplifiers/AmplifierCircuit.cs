namespace Nanowatt.Formats.Exports.Amplifiers;

/// <summary>An amplifier as it is exported, and what the model says of it.</summary>
/// <param name="Text">The lines that define <c>amplifier in out vdd vss</c>.</param>
/// <param name="Supply">In volts.</param>
/// <param name="Power">In watts.</param>
/// <param name="Poles">About where its response starts and ends, in hertz; 0 for DC.</param>
/// <param name="Gain">The magnitude of its gain at a frequency.</param>
/// <param name="Noise">The noise of its output at a frequency, in V²/Hz.</param>
internal sealed record AmplifierCircuit(
    string Text,
    double Supply,
    double Power,
    (double Low, double High) Poles,
    Func<double, double> Gain,
    Func<double, double> Noise
);
