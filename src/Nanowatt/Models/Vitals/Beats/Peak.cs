using System.Runtime.Intrinsics;

namespace Nanowatt.Vitals.Beats;

/// <summary>
/// A peak of the ECG's envelope in the QRS band, which may be a beat. Heights are in the unit of the chain's input.
/// </summary>
internal struct Peak
{
    /// <summary>The band-passed signal over 250 ms around it.</summary>
    public Vector512<float> Shape;

    /// <summary>The sum of the squares of its shape.</summary>
    public float Energy;

    public double Time;

    /// <summary>
    /// The time of its top's centroid. A wide beat has two humps, and this does not jump when the other becomes the
    /// higher.
    /// </summary>
    public double Centre;

    /// <summary>Its height in the main band, and that band's background.</summary>
    public float Height;
    public float Background;

    /// <summary>The same in the low band, where wide beats are strong.</summary>
    public float Low;
    public float LowBackground;

    /// <summary>The same in the high band, where P and T waves and electrode motion are weak.</summary>
    public float High;
    public float HighBackground;

    /// <summary>The mean of the troughs on its two sides.</summary>
    public float Trough;

    /// <summary>
    /// The highest peak of which it could be the T wave, and of which it could be the P wave; its own height if that is
    /// more.
    /// </summary>
    public float Before;
    public float After;

    /// <summary>Whether it is the highest within a second, and so a beat in all but the slowest rhythms.</summary>
    public bool Leads;

    /// <summary>Whether it can be neither the T wave nor the P wave of a higher peak.</summary>
    public readonly bool StandsAlone => Before == Height && After == Height;
}
