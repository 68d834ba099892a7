using Nanowatt.Results;

namespace Nanowatt.Chains;

/// <summary>
/// The parameters of a converter whose raw digital output, captured from silicon, can be turned into calibrated codes.
/// </summary>
internal interface ICaptureDecoder
{
    /// <summary>
    /// Decodes the columns of a capture, which are of one length. A fault in them is thrown with its row and column,
    /// and the caller adds the file.
    /// </summary>
    DecodedCapture DecodeCapture(IReadOnlyList<string> names, IReadOnlyList<double[]> columns, bool keepsTraces);
}

/// <summary>A converter's unsigned output codes, with and without its calibration, and their rate.</summary>
internal sealed record DecodedCapture(double[] Codes, double[] Uncalibrated, int Bits, double Rate)
{
    /// <summary>What the calibration found.</summary>
    public Finding? Finding { get; init; }

    /// <summary>The block with the errors that were measured, for --save-model; null if it cannot hold them.</summary>
    public BlockParameters? Updated { get; init; }

    public IReadOnlyList<string> Warnings { get; init; } = [];
}
