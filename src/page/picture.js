// Pictures of labels. They are fetched, since an image's address cannot carry a token.
import { jobPath, send } from "./api.js";
import { make } from "./dom.js";

const UPRIGHT = "format=png&view=upright";

/** @type {(answer: Promise<Response>, alt: string) => HTMLElement} */
const viewPicture = (answer, alt) => {
  const frame = make("div", { class: "picture" });
  answer
    .then((response) => response.blob())
    .then((blob) => {
      const image = make("img", { alt, src: URL.createObjectURL(blob) });
      image.addEventListener("load", () => URL.revokeObjectURL(image.src));
      frame.append(image);
    })
    .catch(() => frame.append("No picture"));
  return frame;
};

/** @type {(job: string, number: number) => HTMLElement} */
export const labelPicture = (job, number) =>
  viewPicture(send("GET", `${jobPath(job)}?${UPRIGHT}&label=${number}`), "The label");

/** @type {(job: object) => HTMLElement} */
export const specimenPicture = (job) =>
  viewPicture(send("POST", `v1/preview?${UPRIGHT}`, { body: job }), "A specimen of the label");
