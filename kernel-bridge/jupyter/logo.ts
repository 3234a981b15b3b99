/** A lens over three cells, one of them selected. */
export const LOGO_SVG = `<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64" viewBox="0 0 64 64">
  <path d="M45 45 58 58" stroke="#3d8fc6" stroke-width="8" stroke-linecap="round"/>
  <circle cx="28" cy="28" r="24" fill="#10202e" stroke="#3d8fc6" stroke-width="5"/>
  <g fill="none" stroke="#7fd1c7" stroke-width="2">
    <ellipse cx="20" cy="21" rx="7" ry="6" transform="rotate(-30 20 21)"/>
    <ellipse cx="23" cy="37" rx="7" ry="5.5" transform="rotate(20 23 37)"/>
  </g>
  <ellipse cx="37" cy="26" rx="7" ry="9" fill="#f5b335"/>
  <g fill="#7fd1c7"><circle cx="20" cy="21" r="2"/><circle cx="23" cy="37" r="2"/></g>
  <circle cx="37" cy="27" r="2.8" fill="#10202e"/>
</svg>
`;
