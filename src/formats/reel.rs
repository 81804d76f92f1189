//! Encodes one picture, or a looping animation, as PNG, animated PNG or GIF.

use crate::error::{Error, Result, ensure};
use glam::UVec2;
use image::DynamicImage;

/// The limit on the pixels of all frames together.
const MAX_MEGAPIXELS: u64 = 256;

pub(crate) struct Reel {
    size: UVec2,
    /// How long each frame is shown, in hundredths of a second.
    delay: u16,
    is_gif: bool,
    has_alpha: bool,
    frames: Vec<Vec<u8>>,
}

impl Reel {
    /// Starts an animation of `count` frames that loops in about `seconds`.
    pub fn new(size: UVec2, count: u32, seconds: f32, is_gif: bool, has_alpha: bool) -> Result<Self> {
        let pixels = (u64::from(size.x) * u64::from(size.y)).saturating_mul(u64::from(count));
        ensure!(
            pixels <= MAX_MEGAPIXELS << 20,
            "the frames together are over the limit of {MAX_MEGAPIXELS} megapixels; use fewer or smaller ones"
        );
        Ok(Self {
            size,
            delay: ((100.0 * seconds / count as f32).round() as u16).max(2),
            is_gif,
            has_alpha,
            frames: Vec::new(),
        })
    }

    pub fn add(&mut self, frame: DynamicImage) -> Result<()> {
        ensure!(
            (frame.width(), frame.height()) == self.size.into(),
            "the graphics adapter drew a picture of another size"
        );
        self.frames.push(if self.has_alpha || self.is_gif {
            frame.into_rgba8().into_raw()
        } else {
            frame.into_rgb8().into_raw()
        });
        Ok(())
    }

    pub fn finish(self) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        if self.is_gif { self.gif(&mut bytes).map_err(Error::new) } else { self.png(&mut bytes).map_err(Error::new) }
            .map(|()| bytes)
    }

    fn png(self, bytes: &mut Vec<u8>) -> std::result::Result<(), png::EncodingError> {
        let mut encoder = png::Encoder::new(bytes, self.size.x, self.size.y);
        encoder.set_color(if self.has_alpha { png::ColorType::Rgba } else { png::ColorType::Rgb });
        if self.frames.len() > 1 {
            encoder
                .set_animated(self.frames.len() as u32, 0)
                .and_then(|()| encoder.set_frame_delay(self.delay, 100))?;
        }
        let mut writer = encoder.write_header()?;
        self.frames.iter().try_for_each(|frame| writer.write_image_data(frame))?;
        writer.finish()
    }

    fn gif(self, bytes: &mut Vec<u8>) -> std::result::Result<(), gif::EncodingError> {
        let [width, height] = self.size.to_array().map(|side| side as u16);
        let mut encoder = gif::Encoder::new(bytes, width, height, &[])?;
        encoder.set_repeat(gif::Repeat::Infinite)?;
        for mut pixels in self.frames {
            // GIF has no partial transparency, so alpha is thresholded.
            pixels.chunks_mut(4).filter(|pixel| pixel[3] < 128).for_each(|pixel| pixel.fill(0));
            let frame = gif::Frame::from_rgba_speed(width, height, &mut pixels, 4);
            encoder.write_frame(&gif::Frame {
                delay: self.delay,
                dispose: gif::DisposalMethod::Background,
                ..frame
            })?;
        }
        Ok(())
    }
}
